using System.Runtime.InteropServices;

namespace GoShim.Core.Files;

/// <summary>
/// Calls to the C library, for operations that .NET does slowly, with loss of data, or not at all. Encode string
/// arguments with <see cref="NativeText"/>.
/// </summary>
public static unsafe partial class Libc
{
    public const int NoSuchFile = 2,
        TooManyOpenFiles = 24,
        Interrupted = 4,
        Busy = 16,
        AlreadyExists = 17,
        NotAFolder = 20,
        IsAFolder = 21;
    public const int Hangup = 1,
        Interrupt = 2,
        Kill = 9,
        BrokenPipe = 13,
        Terminate = 15,
        IgnoreSignal = 1;
    private const string Library = "libc";

    public static int CloseOnExec =>
        OperatingSystem.IsLinux() ? 0x80000
        : OperatingSystem.IsFreeBSD() ? 0x100000
        : 0x1000000;
    public static int NonBlocking => OperatingSystem.IsLinux() ? 0x800 : 4;
    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;
    public static int LastError => Marshal.GetLastPInvokeError();

    public static IOException Failure(string action) =>
        new($"{action}: {Marshal.GetLastPInvokeErrorMessage()}", LastError);

    /// <summary>Writes all the bytes. If the result is false, <see cref="LastError"/> holds the reason.</summary>
    public static bool WriteAll(int descriptor, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var written = Write(descriptor, bytes, bytes.Length);
            if (written >= 0)
                bytes = bytes[(int)written..];
            else if (LastError == WouldBlock)
                Thread.Sleep(1);
            else if (LastError != Interrupted)
                return false;
        }
        return true;
    }

    // open is variadic, and Apple's arm64 passes those arguments on the stack: give a mode only on Linux.
    [LibraryImport(Library, EntryPoint = "open", SetLastError = true)]
    internal static partial int Open(byte[] path, int flags, int mode = 0);

    [LibraryImport(Library, EntryPoint = "creat", SetLastError = true)]
    internal static partial int Create(byte[] path, int mode);

    [LibraryImport(Library, EntryPoint = "linkat", SetLastError = true)]
    internal static partial int Link(int fromFolder, byte[] from, int toFolder, byte[] to, int flags);

    [LibraryImport("libc", EntryPoint = "symlink", SetLastError = true)]
    internal static partial int SymbolicLink(byte[] target, byte[] link);

    [LibraryImport(Library, EntryPoint = "close", SetLastError = true)]
    internal static partial int Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "pread", SetLastError = true)]
    internal static partial nint ReadAt(int descriptor, Span<byte> buffer, nint count, nint offset);

    [LibraryImport(Library, EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport(Library, EntryPoint = "access", SetLastError = true)]
    internal static partial int Access(byte[] path, int mode);

    [LibraryImport(Library, EntryPoint = "flock", SetLastError = true)]
    internal static partial int Lock(int descriptor, int operation);

    [LibraryImport(Library, EntryPoint = "realpath")]
    internal static partial byte* RealPath(byte[] path, byte* buffer);

    [LibraryImport(Library, EntryPoint = "getcwd", SetLastError = true)]
    internal static partial byte* WorkingFolder(byte* buffer, nint size);

    [LibraryImport(Library, EntryPoint = "getenv")]
    internal static partial byte* GetVariable(byte[] name);

    [LibraryImport(Library, EntryPoint = "setenv")]
    internal static partial int SetVariable(byte[] name, byte[] value, int overwrite);

    [LibraryImport(Library, EntryPoint = "unsetenv")]
    internal static partial int UnsetVariable(byte[] name);

    [LibraryImport(Library, EntryPoint = "execv", SetLastError = true)]
    internal static partial int Exec(byte[] path, byte** arguments);

    [LibraryImport(Library, EntryPoint = "signal")]
    internal static partial nint SetSignalHandler(int signal, nint handler);

    [LibraryImport(Library, EntryPoint = "kill")]
    internal static partial int SendSignal(int process, int signal);

    [LibraryImport(Library, EntryPoint = "prctl")]
    internal static partial int ControlProcess(int option, nint value);

    // Makes the memfd_create system call directly, because glibc has a wrapper for it only from version 2.27.
    internal static int CreateMemoryFile(byte[] name, uint flags) =>
        RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => (int)SystemCall(319, name, flags),
            Architecture.Arm64 => (int)SystemCall(279, name, flags),
            _ => -1,
        };

    [LibraryImport(Library, EntryPoint = "syscall")]
    private static partial nint SystemCall(nint number, byte[] first, nuint second);

    [LibraryImport("libSystem.dylib", EntryPoint = "_NSGetArgv")]
    internal static partial byte*** MacArguments();

    [LibraryImport("libSystem.dylib", EntryPoint = "proc_listpids")]
    internal static partial int MacProcesses(uint kind, uint subject, Span<int> ids, int size);

    [LibraryImport(Library, EntryPoint = "isatty", SetLastError = true)]
    private static partial int IsATty(int descriptor);

    [LibraryImport(Library, EntryPoint = "geteuid")]
    internal static partial uint EffectiveUser();

    [LibraryImport(Library, EntryPoint = "lchown")]
    internal static partial int ChangeOwner(byte[] path, uint user, uint group);

    public static bool IsTerminal(int descriptor) => IsATty(descriptor) == 1;
}
