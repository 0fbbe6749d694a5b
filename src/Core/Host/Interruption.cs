using System.Runtime.InteropServices;

namespace GoShim.Core.Host;

/// <summary>
/// Turns Ctrl-C, SIGTERM and SIGHUP into cancellation, so that work in hand can clean up.
/// It is static because a process has one set of signal handlers. They are installed on first use: they need a thread.
/// </summary>
public static class Interruption
{
    private static readonly Lock Gate = new();
    private static readonly CancellationTokenSource Source = new();
    private static readonly System.Diagnostics.Stopwatch SinceSignal = new();
    private static PosixSignalRegistration[]? handlers;

    public static int? Received { get; private set; }

    /// <summary>The time since the first signal.</summary>
    public static TimeSpan Elapsed => SinceSignal.Elapsed;

    public static CancellationToken Token
    {
        get
        {
            lock (Gate)
                handlers ??=
                [
                    Listen(PosixSignal.SIGINT, Libc.Interrupt),
                    Listen(PosixSignal.SIGTERM, Libc.Terminate),
                    Listen(PosixSignal.SIGHUP, Libc.Hangup),
                ];
            return Source.Token;
        }
    }

    /// <summary>Gives the signals back before another program takes this one's place.</summary>
    public static void StopListening()
    {
        if (handlers is null)
            return;
        Array.ForEach(handlers, handler => handler.Dispose());
        handlers = null;
        ThrowIfReceived();
    }

    /// <summary>Unlike <see cref="Token"/>, this installs no handler.</summary>
    public static void ThrowIfReceived() => Source.Token.ThrowIfCancellationRequested();

    /// <summary>Ends the process as the signal would have. The exit code is for where that cannot be done.</summary>
    public static int Exit()
    {
        const int WindowsControlC = unchecked((int)0xC000013A);
        if (OperatingSystem.IsWindows())
            return WindowsControlC;
        var signal = Received ?? Libc.Interrupt;
        UnixProcess.DieOf(signal);
        return 128 + signal;
    }

    private static PosixSignalRegistration Listen(PosixSignal signal, int number) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            Received ??= number;
            SinceSignal.Start();
            Source.Cancel();
        });
}
