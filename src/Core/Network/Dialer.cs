using System.Net;
using System.Net.Sockets;

namespace GoShim.Core.Network;

/// <summary>
/// Connects to whichever of a host's addresses answers first. .NET tries the addresses one at a time, so a single
/// address that drops packets, as with broken IPv6, would use up the whole timeout.
/// </summary>
internal static class Dialer
{
    /// <summary>How long to wait for one address before also trying the next. Go uses the same delay.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(300);

    public static async Task<Stream> ConnectAsync(DnsEndPoint endPoint, CancellationToken cancellation)
    {
        var addresses = await Dns.GetHostAddressesAsync(endPoint.Host.Trim('[', ']'), cancellation);
        var waiting = new Queue<IPAddress>(ByTurns(addresses));
        using var race = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<Task<Socket>> running = [];
        Exception? firstFailure = null;
        try
        {
            while (waiting.Count + running.Count > 0)
            {
                if (waiting.TryDequeue(out var address))
                    running.Add(ConnectAsync(new IPEndPoint(address, endPoint.Port), race.Token));
                var nextTurn = Task.Delay(waiting.Count > 0 ? HeadStart : Timeout.InfiniteTimeSpan, race.Token);
                var first = await Task.WhenAny(running.Append(nextTurn));
                cancellation.ThrowIfCancellationRequested();
                if (first is not Task<Socket> attempt)
                    continue;
                running.Remove(attempt);
                if (attempt.IsCompletedSuccessfully)
                    return new NetworkStream(await attempt, ownsSocket: true);
                firstFailure ??= attempt.Exception?.InnerException;
            }
            throw firstFailure ?? new SocketException((int)SocketError.NoData);
        }
        finally
        {
            await race.CancelAsync();
            foreach (var runnerUp in running.Where(attempt => attempt.IsCompletedSuccessfully))
                (await runnerUp).Dispose();
        }
    }

    /// <summary>The system's order, but with IPv4 and IPv6 taking turns.</summary>
    private static IEnumerable<IPAddress> ByTurns(IPAddress[] addresses)
    {
        var preferred = addresses.Where(address => address.AddressFamily == addresses[0].AddressFamily).ToList();
        var others = addresses.Except(preferred).ToList();
        for (var turn = 0; turn < addresses.Length; turn++)
        {
            if (turn < preferred.Count)
                yield return preferred[turn];
            if (turn < others.Count)
                yield return others[turn];
        }
    }

    private static async Task<Socket> ConnectAsync(IPEndPoint endPoint, CancellationToken cancellation)
    {
        var socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(endPoint, cancellation);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
