using System.Diagnostics;
using System.Runtime.InteropServices;

namespace GoShim.Acceptance;

/// <summary>Presses Ctrl-C for a call.</summary>
public static partial class CtrlC
{
    public const string HelperFlag = "--press-ctrl-c";
    private const int Interrupt = 2;

    /// <summary>The exit code of a program that it ends.</summary>
    public static int Code => OperatingSystem.IsWindows() ? unchecked((int)0xC000013A) : 128 + Interrupt;

    public static void Press(Started call)
    {
        if (!OperatingSystem.IsWindows())
        {
            Started.Expect(Kill(call.Id, Interrupt) == 0, "the signal to be sent");
            return;
        }
        // It can only be sent to one's own console, so another process joins the call's.
        using var helper = Process.Start(
            Path.ChangeExtension(typeof(CtrlC).Assembly.Location, ".exe"),
            [HelperFlag, $"{call.Id}"]
        );
        helper.WaitForExit();
        Started.Expect(helper.ExitCode == 0, "the Ctrl-C to be sent");
    }

    public static void Terminate(Started call) => Started.Expect(Kill(call.Id, 15) == 0, "the signal to be sent");

    /// <summary>A runner may have started this suite with Ctrl-C ignored, which its children would inherit.</summary>
    public static void StopIgnoring()
    {
        if (OperatingSystem.IsWindows())
            _ = SetConsoleCtrlHandler(0, 0);
        else
            _ = Signal(Interrupt, 0);
    }

    public static int SendToConsoleOf(int process)
    {
        _ = FreeConsole();
        var sent =
            AttachConsole(process) != 0 && SetConsoleCtrlHandler(0, 1) != 0 && GenerateConsoleCtrlEvent(0, 0) != 0;
        return sent ? 0 : 1;
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int process, int signal);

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
