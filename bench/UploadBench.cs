using System.Net;
using System.Net.Sockets;

namespace GoShim.Bench;

/// <summary>Publishes a large release to a loopback server that counts what it is sent, and keeps none of it.</summary>
internal static class UploadBench
{
    private const long Size = 1_000_000_000;

    public static double PeakMemory(Workspace space)
    {
        var url = $"http://127.0.0.1:{FreePort()}/";
        using var server = new HttpListener { Prefixes = { url } };
        server.Start();
        long received = 0;
        _ = Task.Run(() =>
        {
            while (server.IsListening)
                Answer(server.GetContext(), ref received);
        });

        var project = space.Project("upload");
        File.WriteAllText(
            $"{project}/go-toolchain.toml",
            $"[release]\nname = 'app'\n[release.publish.http]\nurl = '{url}${{file}}'\n"
        );
        space.Shell(
            project,
            "git add . && git -c user.name=b -c user.email=b@localhost commit -qm app && "
                + $"mkdir dist && truncate -s {Size} dist/app-linux-amd64 && {space.Goshim} release keygen --key ../key && "
                + $"{space.Goshim} release sign dist --version 1.0.0 --key ../key"
        );
        var peak = space.In(project, space.Goshim, "release", "publish").PeakMemory();
        return Interlocked.Read(ref received) >= Size
            ? peak
            : throw new InvalidOperationException("The file was not sent.");
    }

    private static void Answer(HttpListenerContext exchange, ref long received)
    {
        var block = new byte[1 << 20];
        while (exchange.Request.InputStream.Read(block) is > 0 and var read)
            Interlocked.Add(ref received, read);
        exchange.Response.StatusCode = exchange.Request.HttpMethod == "PUT" ? 201 : 404;
        exchange.Response.Close();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
