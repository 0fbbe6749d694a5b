using static GoShim.Shim.FastLaunch.EarlyLibc;

namespace GoShim.Shim.FastLaunch;

/// <summary>
/// The format and the hashes of a launch record, shared by its writer and its early reader. Strings end in a zero byte,
/// and numbers are 8 bytes. Each observation is one recorded read.
/// <code>
/// fingerprint of the rest, identity of the goshim that wrote it, key, count of arguments to drop (1 byte), program
/// usage marks:  paths, until an empty string
/// changes:      NAME=VALUE to set or NAME to remove, until an empty string
/// observations: question (1 byte), subject, fingerprint of the answer, until the end
/// </code>
/// </summary>
internal static unsafe class LaunchRecord
{
    /// <summary>Room for the largest workspace whose modules are read.</summary>
    public const int Longest = 16 << 20;

    /// <summary>The space after a record in which the early path repeats reads.</summary>
    public const int ScratchSize = 32 << 10;

    /// <summary>The longest record that fits the early path's static buffer.</summary>
    public const int LongestUsual = 64 << 10;

    /// <summary>
    /// The number of slots that a call may use. With only one, two calls that hash to the same slot would keep evicting
    /// each other.
    /// </summary>
    public const int SlotChoices = 2;
    public const int WriterOffset = 8,
        KeyOffset = 16,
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
    public static byte SlotOf(ulong key, int choice) => (byte)(key >> (8 * choice));

    /// <summary>
    /// The cache key that a call shares with all others of the same outline. It does not include the identity of the
    /// goshim executable, so an updated goshim reuses the same slots.
    /// </summary>
    /// <returns>Zero for any `goshim` command other than `goshim tool run`. Those commands have no record.</returns>
    public static ulong SharedKeyOf(int count, byte** words, byte* scratch)
    {
        var name = NameOf(words[0]);
        var isManager = strncmp(name, C("goshim"u8), 6) == 0;
        if (isManager && (count < 4 || !Is(words[1], "tool"u8) || !Is(words[2], "run"u8)))
            return 0;
        var key = Mix(Fingerprint(isManager ? C("goshim"u8) : name), Fingerprint(getcwd(scratch, LongestPath)));
        if (Is(name, "gofmt"u8))
            return count > 1 && *words[1] == '+' ? Mix(key, Fingerprint(words[1])) : key;
        if (Is(name, "go"u8) || strncmp(name, C("go1."u8), 4) == 0)
            return WithOutline(Mix(key, Fingerprint(getenv(C("GOTOOLCHAIN_INTERNAL_SWITCH_VERSION"u8)))), count, words);
        // A tool's own arguments are never part of the key. A tool that runs in a task has a separate record.
        key = Mix(key, Fingerprint(getenv(C("GOSHIM_INTERNAL_PROJECT"u8))));
        return isManager ? Mix(key, Fingerprint(words[3])) : key;
    }

    /// <summary>The cache key of a call whose toolchain depends on more than its outline.</summary>
    public static ulong ExactKeyOf(ulong sharedKey, int count, byte** words)
    {
        var key = sharedKey;
        for (var index = 1; index < count; index++)
            key = Mix(key, Fingerprint(words[index]));
        return key;
    }

    /// <summary>
    /// Mixes in the outline of a `go` call: any +REQUEST, the command, each flag's name and each word with an "@", with
    /// their positions. This knows none of Go's commands or flags. Whether the other words matter is for
    /// <see cref="Core.Calls.GoArguments.DependsOnDetails"/> to say, when the record is written.
    /// </summary>
    private static ulong WithOutline(ulong key, int count, byte** words)
    {
        var commandIndex = count > 1 && *words[1] == '+' ? 2 : 1;
        for (var index = 1; index < count; index++)
        {
            var word = words[index];
            if (*word == '-')
                key = Mix(Mix(key, (ulong)index), Fingerprint(word, LengthWithoutValue(word)));
            else if (index <= commandIndex || strrchr(word, '@') is not null)
                key = Mix(Mix(key, (ulong)index), Fingerprint(word));
        }
        return key;
    }

    /// <summary>The length of "-name=" in -name=value, or of the whole flag if it has no value.</summary>
    private static nint LengthWithoutValue(byte* flag)
    {
        var equals = strstr(flag, C("="u8));
        return equals is null ? strlen(flag) : (nint)(equals - flag) + 1;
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

    private static bool Is(byte* word, ReadOnlySpan<byte> literal) => strcmp(word, C(literal)) == 0;
}
