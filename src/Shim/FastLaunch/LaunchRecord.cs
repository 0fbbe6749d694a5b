using static GoShim.Shim.FastLaunch.EarlyLibc;

namespace GoShim.Shim.FastLaunch;

/// <summary>
/// The format and the hashes of a launch record, shared by its writer and its early reader. Strings end in a zero byte,
/// and numbers are 8 bytes. The "call" is the cache key, and each observation is one recorded read.
/// <code>
/// fingerprint of the rest, identity of the goshim that wrote it, call, count of arguments to drop (1 byte), program
/// usage marks:  paths, until an empty string
/// changes:      NAME=VALUE to set or NAME to remove, until an empty string
/// observations: question (1 byte), subject, fingerprint of the answer, until the end
/// </code>
/// </summary>
internal static unsafe class LaunchRecord
{
    public const int Longest = 64 << 10;

    /// <summary>
    /// The number of slots that a call may use. With only one, two calls that hash to the same slot would keep evicting
    /// each other.
    /// </summary>
    public const int SlotChoices = 2;
    public const int WriterOffset = 8,
        CallOffset = 16,
        DroppedOffset = 24,
        ProgramOffset = 25;
    public const ulong NoAnswer = 0,
        Start = 0xCBF29CE484222325;

    /// <summary>Each step is reversible, so a change within any one 8-byte word always changes the result.</summary>
    public static ulong Mix(ulong state, ulong word)
    {
        state = (state ^ word) * 0x9E3779B97F4A7C15;
        return state ^ (state >> 32);
    }

    /// <summary>
    /// Mixes bytes into the hash. They may come in chunks, if the length of every chunk but the last is a multiple of
    /// 8.
    /// </summary>
    public static ulong Mix(ulong state, byte* bytes, nint length)
    {
        nint at = 0;
        for (; at + 8 <= length; at += 8)
            state = Mix(state, *(ulong*)(bytes + at));
        for (; at < length; at++)
            state = Mix(state, bytes[at]);
        return state;
    }

    public static ulong Fingerprint(byte* bytes, nint length) => Mix(Mix(Start, bytes, length), (ulong)length);

    public static ulong Fingerprint(byte* text) => text is null ? NoAnswer : Fingerprint(text, strlen(text));

    public static bool IsWhole(byte* record, nint length) =>
        length > DroppedOffset && *(ulong*)record == Fingerprint(record + WriterOffset, length - WriterOffset);

    /// <summary>One of the slots where the call's record may be.</summary>
    public static byte SlotOf(ulong call, int choice) => (byte)(call >> (8 * choice));

    /// <summary>
    /// The cache key of a call. It does not include the identity of the goshim executable, so an updated goshim reuses
    /// the same slots.
    /// </summary>
    /// <returns>Zero for any `goshim` command other than `goshim tool run`. Those commands have no record.</returns>
    public static ulong CallOf(int count, byte** words, byte* scratch)
    {
        var name = NameOf(words[0]);
        var isManager = strncmp(name, C("goshim"u8), 6) == 0;
        if (isManager && (count < 4 || !Is(words[1], "tool"u8) || !Is(words[2], "run"u8)))
            return 0;
        var call = Mix(Fingerprint(isManager ? C("goshim"u8) : name), Fingerprint(getcwd(scratch, LongestPath)));
        if (IsLauncher(name))
            return WithGoArguments(call, count, words);
        // A tool's own arguments are never part of the key. A tool that runs in a task has a separate record.
        call = Mix(call, Fingerprint(getenv(C("GOSHIM_INTERNAL_PROJECT"u8))));
        return isManager ? Mix(call, Fingerprint(words[3])) : call;
    }

    private static bool IsLauncher(byte* name) =>
        Is(name, "go"u8) || Is(name, "gofmt"u8) || strncmp(name, C("go1."u8), 4) == 0;

    private static ulong WithGoArguments(ulong call, int count, byte** words)
    {
        call = Mix(call, Fingerprint(getenv(C("GOTOOLCHAIN_INTERNAL_SWITCH_VERSION"u8))));
        var mayMatter = count > 1 && (ChangesRequirements(words[1]) || Is(words[1], "fix"u8));
        for (var index = 1; index < count; index++)
            mayMatter |= MayBearOnSelection(words[index]);
        if (!mayMatter)
            return count > 1 && RunsPrograms(words[1]) ? Mix(call, 1) : call;
        for (var index = 1; index < count; index++)
            call = Mix(call, Fingerprint(words[index]));
        return call;
    }

    /// <summary>
    /// A hash that distinguishes this file from any other file, including a later file at the same path. Zero if the
    /// file's status is not available.
    /// </summary>
    public static ulong IdentityOf(byte* path)
    {
        Status file;
        if (path is null || statx(WorkingFolderDescriptor, path, 0, BasicStatus, &file) != 0)
            return 0;
        var identity = Mix(Start, file.Device);
        identity = Mix(identity, file.Inode);
        identity = Mix(identity, file.Size);
        identity = Mix(identity, (ulong)file.ModifiedSeconds);
        return Mix(identity, file.ModifiedNanoseconds);
    }

    public static byte* NameOf(byte* path)
    {
        var slash = strrchr(path, '/');
        return slash is null ? path : slash + 1;
    }

    /// <summary>
    /// True if the argument may affect toolchain selection. Calls with no such argument share one record, so `go build`
    /// warms the cache for `go vet`. This must return true for every argument that
    /// <see cref="Core.Selection.GoArguments"/> acts on; <see cref="RecordWriter"/> checks that it does.
    /// </summary>
    private static bool MayBearOnSelection(byte* word) =>
        word[0] == '+'
        || strncmp(word, C("-C"u8), 2) == 0
        || strncmp(word, C("--C"u8), 3) == 0
        || strrchr(word, '@') is not null
        || Is(word, "download"u8)
        || (word[0] == '-' && (Holds(word, "gcflags"u8) || Holds(word, "modfile"u8)))
        || (word[0] == 'G' && NamesSetting(word));

    private static bool NamesSetting(byte* word) =>
        Holds(word, "GOTOOLCHAIN"u8)
        || Holds(word, "GOEXPERIMENT"u8)
        || Holds(word, "GOFIPS140"u8)
        || Holds(word, "GOAUTH"u8);

    private static bool RunsPrograms(byte* command) =>
        Is(command, "test"u8) || Is(command, "run"u8) || Is(command, "generate"u8) || Is(command, "tool"u8);

    private static bool ChangesRequirements(byte* command) =>
        Is(command, "get"u8) || Is(command, "mod"u8) || Is(command, "work"u8);

    private static bool Holds(byte* word, ReadOnlySpan<byte> part) => strstr(word, C(part)) is not null;

    private static bool Is(byte* word, ReadOnlySpan<byte> literal) => strcmp(word, C(literal)) == 0;
}
