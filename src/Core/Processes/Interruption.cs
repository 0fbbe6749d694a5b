using System.Runtime.InteropServices;
using GoShim.Core.Files;

namespace GoShim.Core.Processes;

/// <summary>
/// Turns Ctrl-C, SIGTERM and SIGHUP into cancellation, so that work in progress can clean up. The class is static
/// because a process has only one set of signal handlers. The handlers are not installed until first use, because they
/// need a thread.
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
                handlers ??= StartListening();
            return Source.Token;
        }
    }

    /// <summary>Removes the signal handlers, before another program replaces this process.</summary>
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

    /// <summary>
    /// Ends the process as the signal would have without a handler. Returns an exit code to use where that is not
    /// possible, such as on Windows.
    /// </summary>
    public static int Exit()
    {
        const int WindowsControlC = unchecked((int)0xC000013A);
        if (OperatingSystem.IsWindows())
            return WindowsControlC;
        var signal = Received ?? Libc.Interrupt;
        UnixProcess.DieOf(signal);
        return 128 + signal;
    }

    private static PosixSignalRegistration[] StartListening()
    {
        // All work that needs threads can be interrupted, so this is the first thread that goshim starts.
        ProcessLimits.ShareMallocArenas();
        return
        [
            Listen(PosixSignal.SIGINT, Libc.Interrupt),
            Listen(PosixSignal.SIGTERM, Libc.Terminate),
            Listen(PosixSignal.SIGHUP, Libc.Hangup),
        ];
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
