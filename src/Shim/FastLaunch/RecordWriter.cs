using System.Runtime.InteropServices;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;
using static GoShim.Shim.FastLaunch.LaunchRecord;

namespace GoShim.Shim.FastLaunch;

/// <summary>Saves a launch decision, with all the reads that it depended on, for <see cref="EarlyLaunch"/>.</summary>
[System.Runtime.Versioning.SupportedOSPlatform("linux")]
internal sealed unsafe class RecordWriter(Settings settings, TrackedEnvironment environment, Home home)
{
    /// <param name="isShared">True if the record is right for every call with the same outline.</param>
    public void Write(string[] words, bool isShared, Command command, List<UsageMark> marks)
    {
        // The read of this setting is recorded too, so turning the setting off invalidates every earlier record.
        if (!settings.IsOn(Setting.FastLaunch) || environment.Observations is not { } observations)
            return;
        var thisFile = IdentityOf(EarlyLibc.C("/proc/self/exe"u8));
        if (thisFile == 0)
            return;
        var key = KeyOf(words, isShared);
        var content = Encode(thisFile, key, words, command, marks, Shortlist.Of(observations));
        if (content.Length < Longest)
            FileMoves.Try(() => Save(key, content));
    }

    private static bool IsOwnedByUs(string folder)
    {
        EarlyLibc.Status status;
        fixed (byte* path = NativeText.Encode(folder))
        {
            var exists =
                EarlyLibc.statx(EarlyLibc.WorkingFolderDescriptor, path, 0, EarlyLibc.BasicStatus, &status) == 0;
            return exists && status.Owner == EarlyLibc.geteuid();
        }
    }

    private static bool Holds(string path, byte[] content) =>
        new FileInfo(path) is { Exists: true, UnixFileMode: AtomicFile.Private } file
        && file.Length == content.Length
        && File.ReadAllBytes(path).AsSpan().SequenceEqual(content);

    /// <summary>In the layout that <see cref="LaunchRecord"/> describes.</summary>
    private static byte[] Encode(
        ulong thisFile,
        ulong key,
        string[] words,
        Command command,
        List<UsageMark> marks,
        List<Observation> observations
    )
    {
        var dropped = words.Length - 1 - command.Arguments.Count;

        using var bytes = new MemoryStream();
        using var record = new BinaryWriter(bytes);
        record.Write(0UL); // Reserves space for the fingerprint.
        record.Write(thisFile);
        record.Write(key);
        record.Write((byte)dropped);
        record.Write(NativeText.Encode(command.Program));
        foreach (var mark in marks)
            record.Write(NativeText.Encode(mark.Path));
        record.Write((byte)0);
        foreach (var (name, value) in command.Changes)
            record.Write(NativeText.Encode(value is null ? name : $"{name}={value}"));
        record.Write((byte)0);

        foreach (var (question, subject, answer) in observations)
        {
            var fingerprint = answer is null ? NoAnswer : FingerprintOf(answer);

            record.Write((byte)question);
            record.Write(NativeText.Encode(subject));
            record.Write(fingerprint);
        }

        var content = bytes.ToArray();
        MemoryMarshal.Write(content, FingerprintOf(content.AsSpan(sizeof(ulong))));
        return content;
    }

    /// <summary>
    /// Writes the record directly, so no temporary file can be left behind. A reader that sees a partial record rejects
    /// it, because the fingerprint does not match.
    /// </summary>
    private void Save(ulong key, byte[] content)
    {
        // Under sudo with the user's home, root must not leave a folder that the user cannot write.
        if (!IsOwnedByUs(home.Root))
            return;
        Directory.CreateDirectory(home.Launches, AtomicFile.Private | UnixFileMode.UserExecute);
        var path = PlaceFor(key);
        // The daily renewal of a usage mark also reaches this code. The mark should be the only write then, so an
        // identical record is not written again.
        if (Holds(path, content))
            return;
        File.Delete(path);
        using var file = AtomicFile.CreateNew(path, AtomicFile.Private);
        file.Write(content);
    }

    /// <summary>
    /// The first of the call's slots that is free or already holds this call's record; otherwise the oldest slot.
    /// </summary>
    private string PlaceFor(ulong key)
    {
        var places = Enumerable
            .Range(0, SlotChoices)
            .Select(choice => Path.Join(home.Launches, $"{SlotOf(key, choice):x2}"))
            .ToList();
        return places.Find(path => !IsAnothers(path, key)) ?? places.MinBy(File.GetLastWriteTimeUtc)!;
    }

    private static bool IsAnothers(string path, ulong key)
    {
        using var file = FileReader.TryOpen(path);
        if (file is null || new FileInfo(path) is not { Exists: true, Length: <= Longest } status)
            return false;
        var record = GC.AllocateUninitializedArray<byte>((int)status.Length);
        var length = FileReader.ReadAt(file, record, 0);
        fixed (byte* start = record)
            return IsWhole(start, length) && *(ulong*)(start + KeyOffset) != key;
    }

    private static ulong FingerprintOf(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
            return Fingerprint(start, bytes.Length);
    }

    private static ulong KeyOf(string[] words, bool isShared)
    {
        var encoded = Array.ConvertAll(words, word => NativeText.Encode(word));
        var scratch = stackalloc byte[EarlyLibc.LongestPath];
        fixed (byte* text = encoded.SelectMany(word => word).ToArray())
        fixed (byte** pointers = new byte*[words.Length])
        {
            var next = text;
            for (var index = 0; index < words.Length; index++)
            {
                pointers[index] = next;
                next += encoded[index].Length;
            }
            var sharedKey = SharedKeyOf(words.Length, pointers, scratch);
            return isShared ? sharedKey : ExactKeyOf(sharedKey, words.Length, pointers);
        }
    }
}
