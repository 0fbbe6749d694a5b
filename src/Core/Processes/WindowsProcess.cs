using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace GoShim.Core.Processes;

/// <summary>
/// Windows has no exec. The nearest thing is a child that gets the same command line and dies with its parent.
/// </summary>
[SupportedOSPlatform("windows")]
public static unsafe partial class WindowsProcess
{
    private const string Kernel = "kernel32.dll";
    private const uint StartSuspended = 4,
        Forever = uint.MaxValue;
    private const uint KillOnClose = 0x2000,
        ChildrenLeaveTheJob = 0x1000,
        ChildrenMayAskToLeave = 0x800;
    private const int ExtendedLimits = 9;

    /// <summary>
    /// Stops all later DLL loads, including those by Windows' own libraries, from searching the working folder and
    /// PATH.
    /// </summary>
    public static void LoadLibrariesOnlyFromSystem()
    {
        const uint SystemFolder = 0x800;
        _ = SetDefaultDllDirectories(SystemFolder);
    }

    /// <summary>Runs the program and returns its exit code.</summary>
    public static int RunInPlace(Command command)
    {
        foreach (var (name, value) in command.Changes)
            Environment.SetEnvironmentVariable(name, value);
        var (file, arguments) = WindowsCommandLine.IsBatchFile(command.Program)
            ? WindowsCommandLine.ThroughCmd(command)
            : (command.Program, ArgumentsOf(command));
        var separator = arguments == "" ? "" : " ";
        var line = $"\"{file}\"{separator}{arguments}\0".ToCharArray();

        // Only the direct child is in the job object. A server that `go run` leaves running must outlive the launcher,
        // as it would if `go` had been run directly.
        var job = CreateJobObjectW(0, 0);
        var limits = new JobLimits { Flags = KillOnClose | ChildrenLeaveTheJob | ChildrenMayAskToLeave };
        _ = SetInformationJobObject(job, ExtendedLimits, &limits, sizeof(JobLimits));

        // Ignore Ctrl-C with a handler, because the child would inherit the "ignore Ctrl-C" flag but does not inherit a
        // handler. The child gets the event directly from the console.
        _ = SetConsoleCtrlHandler(&LeaveToChild, 1);

        var startup = default(StartupInfo);
        GetStartupInfoW(&startup);
        var child = default(ProcessInfo);
        fixed (char* text = line)
        {
            var program = file.Length < 260 ? null : @"\\?\" + file;
            if (CreateProcessW(program, text, 0, 0, 1, StartSuspended, 0, 0, &startup, &child) == 0)
                throw command.CannotStart(Marshal.GetLastPInvokeError(), Marshal.GetLastPInvokeErrorMessage());
        }
        _ = AssignProcessToJobObject(job, child.Process);
        _ = ResumeThread(child.Thread);
        _ = WaitForSingleObject(child.Process, Forever);
        int exitCode;
        _ = GetExitCodeProcess(child.Process, &exitCode);
        return exitCode;
    }

    /// <summary>
    /// Programs differ in how they split a command line. So if the command's arguments are the last arguments of
    /// goshim's own command line, their original text is passed on unchanged.
    /// </summary>
    private static string ArgumentsOf(Command command)
    {
        var own = Environment.GetCommandLineArgs();
        var before = own.Length - command.Arguments.Count;
        var endsOwn = before > 0 && own.Skip(before).SequenceEqual(command.Arguments);
        return endsOwn
            ? WindowsCommandLine.Skip(new string(GetCommandLineW()), before)
            : WindowsCommandLine.Join(command.Arguments);
    }

    [UnmanagedCallersOnly]
    private static int LeaveToChild(uint kind) => kind <= 1 ? 1 : 0; // Ctrl-C and Ctrl-Break

    // JOBOBJECT_EXTENDED_LIMIT_INFORMATION and STARTUPINFOW, as 64-bit Windows lays them out.
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private struct JobLimits
    {
        [FieldOffset(16)]
        public uint Flags;
    }

    [StructLayout(LayoutKind.Sequential, Size = 104)]
    private struct StartupInfo
    {
        public nint Size;
    }

    [StructLayout(LayoutKind.Sequential, Size = 24)]
    private struct ProcessInfo
    {
        public nint Process,
            Thread;
    }

    [LibraryImport(Kernel)]
    private static partial int SetDefaultDllDirectories(uint flags);

    [LibraryImport(Kernel)]
    private static partial char* GetCommandLineW();

    [LibraryImport(Kernel)]
    private static partial void GetStartupInfoW(StartupInfo* info);

    [LibraryImport(Kernel)]
    private static partial nint CreateJobObjectW(nint attributes, nint name);

    [LibraryImport(Kernel)]
    private static partial int SetInformationJobObject(nint job, int kind, JobLimits* limits, int size);

    [LibraryImport(Kernel)]
    private static partial int AssignProcessToJobObject(nint job, nint process);

    [LibraryImport(Kernel)]
    private static partial int SetConsoleCtrlHandler(delegate* unmanaged<uint, int> handler, int add);

    [LibraryImport(Kernel)]
    private static partial uint ResumeThread(nint thread);

    [LibraryImport(Kernel)]
    private static partial uint WaitForSingleObject(nint handle, uint milliseconds);

    [LibraryImport(Kernel)]
    private static partial int GetExitCodeProcess(nint process, int* code);

    [LibraryImport(Kernel, SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int CreateProcessW(
        string? program,
        char* line,
        nint processAttributes,
        nint threadAttributes,
        int inheritHandles,
        uint flags,
        nint environment,
        nint folder,
        StartupInfo* startup,
        ProcessInfo* info
    );
}
