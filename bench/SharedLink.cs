using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace GoShim.Bench;

/// <summary>A way to the testbed with one speed for all connections together, and a delay for each request.</summary>
internal sealed class SharedLink : IDisposable
{
    private const double BytesPerSecond = 10e6;
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(50);

    /// <summary>How far a sender may run ahead, so that sleeping too long does not slow the link.</summary>
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(10);
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private TimeSpan busyUntil;

    public SharedLink()
    {
        listener.Start();
        InBackground(Accept);
    }

    public string Url => $"http://{listener.LocalEndpoint}";

    /// <summary>Of all answers, with their headers.</summary>
    public long Bytes { get; private set; }

    public void Dispose() => listener.Dispose();

    private static void InBackground(Action work)
    {
        void UntilClosed()
        {
            try
            {
                work();
            }
            catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
            {
                // One side has left.
            }
        }
        new Thread(UntilClosed) { IsBackground = true }.Start();
    }

    private static void Relay(TcpClient from, TcpClient to, Action<int> wait)
    {
        using var closing = to;
        var buffer = new byte[32 << 10];
        while (from.GetStream().Read(buffer) is > 0 and var read)
        {
            wait(read);
            to.GetStream().Write(buffer, 0, read);
        }
    }

    private void Accept()
    {
        var testbed = new Uri(Workspace.Url);
        while (true)
        {
            var near = listener.AcceptTcpClient();
            var far = new TcpClient(testbed.Host, testbed.Port) { NoDelay = true };
            near.NoDelay = true;
            // A GET comes in one piece.
            InBackground(() => Relay(near, far, _ => Thread.Sleep(Delay)));
            InBackground(() => Relay(far, near, TakeTurn));
        }
    }

    private void TakeTurn(int bytes)
    {
        TimeSpan wait;
        lock (gate)
        {
            var start = busyUntil > clock.Elapsed - Slack ? busyUntil : clock.Elapsed - Slack;
            busyUntil = start + TimeSpan.FromSeconds(bytes / BytesPerSecond);
            wait = busyUntil - clock.Elapsed;
            Bytes += bytes;
        }
        if (wait > TimeSpan.Zero)
            Thread.Sleep(wait);
    }
}
