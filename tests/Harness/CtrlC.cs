using System.Diagnostics;
using System.Runtime.InteropServices;

namespace GoShim.Tests.Harness;

/// <summary>Presses Ctrl-C for a call.</summary>
public static partial class CtrlC
{
    /// <summary>On Windows, the running program must pass a call with this flag to <see cref="SendToConsoleOf"/>.</summary>
    public const string HelperFlag = "--press-ctrl-c";
    private const int Interrupt = 2;
    private const int Quit = 3;
    private const nint DefaultHandler = 0;
    private const nint IgnoringHandler = 1;

    /// <summary>The exit code of a program that it ends.</summary>
    public static int Code => OperatingSystem.IsWindows() ? unchecked((int)0xC000013A) : 128 + Interrupt;

    public static void Press(Running call)
    {
        if (!OperatingSystem.IsWindows())
        {
            Assert.True(Core.Processes.UnixProcess.Signal(call.Id, Interrupt), "the signal was not sent");
            return;
        }
        // It can only be sent to one's own console, so another process joins the call's.
        using var helper = Process.Start(WindowsFakeGo.RunningProgram, [HelperFlag, $"{call.Id}"]);
        helper.WaitForExit();
        Assert.True(helper.ExitCode == 0, "the Ctrl-C was not sent");
    }

    /// <summary>A script that starts the tests in the background leaves Ctrl-C ignored, and children would inherit that.</summary>
    public static void StopIgnoring()
    {
        if (OperatingSystem.IsWindows())
        {
            _ = SetConsoleCtrlHandler(0, 0);
            return;
        }
        foreach (var signal in new[] { Interrupt, Quit }.Where(IsIgnored))
            _ = Signal(signal, DefaultHandler);
    }

    public static int SendToConsoleOf(int process)
    {
        _ = FreeConsole();
        var sent =
            AttachConsole(process) != 0 && SetConsoleCtrlHandler(0, 1) != 0 && GenerateConsoleCtrlEvent(0, 0) != 0;
        return sent ? 0 : 1;
    }

    private static bool IsIgnored(int signal)
    {
        // `struct sigaction` is smaller than this on every system, and its first field is the handler.
        var current = new nint[32];
        _ = SignalAction(signal, 0, current);
        return current[0] == IgnoringHandler;
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial int SignalAction(int signal, nint wanted, [Out] nint[] current);

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint Signal(int signal, nint handler);

    [LibraryImport("kernel32.dll")]
    private static partial int FreeConsole();

    [LibraryImport("kernel32.dll")]
    private static partial int AttachConsole(int process);

    [LibraryImport("kernel32.dll")]
    private static partial int SetConsoleCtrlHandler(nint handler, int add);

    [LibraryImport("kernel32.dll")]
    private static partial int GenerateConsoleCtrlEvent(int kind, int group);
}
