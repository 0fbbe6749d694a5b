using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace GoShim.Tests.Harness;

/// <summary>A SOCKS5 proxy that wants a login and a host's name, and joins every caller to one loopback port.</summary>
public sealed class SocksServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly int target;

    public SocksServer(int target)
    {
        this.target = target;
        listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>"name:password@host" for each caller.</summary>
    public ConcurrentQueue<string> Visits { get; } = [];

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true)
        {
            var caller = await listener.AcceptTcpClientAsync();
            _ = Task.Factory.StartNew(() => Serve(caller), TaskCreationOptions.LongRunning);
        }
    }

    private void Serve(TcpClient caller)
    {
        using var stream = caller.GetStream();
        using var reader = new BinaryReader(stream);
        string Counted() => Encoding.ASCII.GetString(reader.ReadBytes(reader.ReadByte()));

        reader.ReadByte();
        Counted(); // The ways of logging in that it knows.
        stream.Write([5, 2]);
        reader.ReadByte();
        var login = $"{Counted()}:{Counted()}";
        stream.Write([1, 0]);
        reader.ReadBytes(4);
        Visits.Enqueue($"{login}@{Counted()}");
        reader.ReadBytes(2);
        stream.Write([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]);

        using var far = new TcpClient("127.0.0.1", target);
        _ = stream.CopyToAsync(far.GetStream());
        far.GetStream().CopyTo(stream);
    }
}
