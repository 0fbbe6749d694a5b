using System.Runtime.InteropServices;

namespace GoShim.Shim.FastLaunch;

/// <summary>
/// Direct calls to the C library, bound by the linker. SuppressGCTransition lets them run before the runtime has set up
/// the thread.
/// </summary>
internal static unsafe partial class EarlyLibc
{
    public const int ReadWithoutBlocking = 0x800 | 0x80000,
        WorkingFolderDescriptor = -100,
        EmptyPath = 0x1000,
        BasicStatus = 0x7FF;
    public const int LongestPath = 4096,
        SizeOffsetInEntry = 16,
        NameOffsetInEntry = 19,
        MayWrite = 2,
        NotALink = 22;

    /// <summary>AT_EXECFN, for <see cref="getauxval"/>: the path that was given to exec.</summary>
    public const nuint StartedPath = 31;

    /// <summary>struct statx, which unlike struct stat is the same on every architecture.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    public struct Status
    {
        [FieldOffset(20)]
        public uint Owner;

        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public ulong Inode;

        [FieldOffset(40)]
        public ulong Size;

        [FieldOffset(96)]
        public long ChangedSeconds;

        [FieldOffset(104)]
        public uint ChangedNanoseconds;

        [FieldOffset(112)]
        public long ModifiedSeconds;

        [FieldOffset(120)]
        public uint ModifiedNanoseconds;

        [FieldOffset(136)]
        public ulong Device;
    }

    [LibraryImport("libc", EntryPoint = "__real___libc_start_main"), SuppressGCTransition]
    public static partial int RealStart(
        nint main,
        int count,
        byte** words,
        nint init,
        nint fini,
        nint loaderFini,
        nint stackEnd
    );

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial int access(byte* path, int mode);

    [LibraryImport("libc", EntryPoint = "__errno_location"), SuppressGCTransition]
    public static partial int* ErrorNumber();

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial int close(int descriptor);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial int isatty(int descriptor);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial int execve(byte* path, byte** words, byte** variables);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial byte* getauxval(nuint kind);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial nint readlink(byte* path, byte* buffer, nint size);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial byte* getcwd(byte* buffer, nuint size);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial byte* getenv(byte* name);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial uint geteuid();

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial void* malloc(nuint size);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial int open(byte* path, int flags);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial nint pread(int descriptor, byte* buffer, nint count, nint offset);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial byte* realpath(byte* path, byte* buffer);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial int sigaction(int signal, nint* action, nint* earlier);

    /// <summary>
    /// A raw system call, because the C library has `statx` only since glibc 2.28 and musl 1.2.5. On an old kernel the
    /// call fails, which counts as a cache miss.
    /// </summary>
    public static int statx(int folder, byte* path, int flags, uint mask, Status* status) =>
        RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => (int)syscall(332, folder, path, flags, mask, status),
            Architecture.Arm64 => (int)syscall(291, folder, path, flags, mask, status),
            _ => -1,
        };

    /// <summary>
    /// A raw system call, because `readdir` would call `malloc`, and glibc has `getdents64` only since 2.30.
    /// </summary>
    public static nint getdents64(int folder, byte* entries, nint size) =>
        RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => syscall(217, folder, entries, size, 0, null),
            Architecture.Arm64 => syscall(61, folder, entries, size, 0, null),
            _ => -1,
        };

    [LibraryImport("libc"), SuppressGCTransition]
    private static partial nint syscall(nint number, nint folder, byte* path, nint flags, nuint mask, Status* status);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial byte* stpcpy(byte* to, byte* from);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial int strcmp(byte* left, byte* right);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial nint strlen(byte* text);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial int strncmp(byte* left, byte* right, nint count);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial byte* strrchr(byte* text, int letter);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial byte* strstr(byte* text, byte* part);

    [LibraryImport("libc"), SuppressGCTransition]
    public static partial long time(long* unused);

    /// <summary>
    /// A UTF-8 literal as a C string. The compiler ends each literal with a zero byte, and literals never move in
    /// memory.
    /// </summary>
    public static byte* C(ReadOnlySpan<byte> literal) =>
        (byte*)System.Runtime.CompilerServices.Unsafe.AsPointer(ref MemoryMarshal.GetReference(literal));
}
