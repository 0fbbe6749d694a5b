using System.Runtime.InteropServices;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using static GoShim.Shim.FastLaunch.LaunchRecord;

namespace GoShim.Shim.FastLaunch;

/// <summary>Saves a decision, with all that it rested on, for <see cref="EarlyLaunch"/>.</summary>
[System.Runtime.Versioning.SupportedOSPlatform("linux")]
internal static unsafe class RecordWriter
{
    public static void Write(CompositionRoot parts, string[] words, Command command, Toolchain toolchain)
    {
        // Reading the setting is itself noted, so turning it off makes every earlier record a miss.
        if (!parts.Settings.IsOn(Setting.FastLaunch) || parts.Surroundings.Observations is not { } observations)
            return;
        var call = CallOf(words);
        var sharesRecord = call == CallOf(words[..1]);
        if (
            KeyOf(call) is not (not 0 and var key)
            || (sharesRecord && GoArguments.Parse(Path.GetFileName(words[0]), words.AsSpan(1)) != GoArguments.None)
        )
            return;

        using var bytes = new MemoryStream();
        using var record = new BinaryWriter(bytes);
        record.Write(0UL);
        record.Write(key);
        record.Write((byte)(words.Length - 1 - command.Arguments.Count));
        record.Write(NativeText.Encode(command.Program));
        record.Write(NativeText.Encode(toolchain.Release is { } release ? parts.Store.UsageOf(release).Path : ""));
        foreach (var (name, value) in command.Changes)
            record.Write(NativeText.Encode(value is null ? name : $"{name}={value}"));
        record.Write((byte)0);
        foreach (var (question, subject, answer) in observations)
        {
            record.Write((byte)question);
            record.Write(NativeText.Encode(subject));
            record.Write(answer is null ? NoAnswer : FingerprintOf(answer));
        }
        var content = bytes.ToArray();
        MemoryMarshal.Write(content, FingerprintOf(content.AsSpan(8)));
        if (content.Length < Longest)
            FileMoves.Try(() => Save(parts.Home, $"{call & 0xFF:x2}", content));
    }

    /// <summary>
    /// In place, with no temporary file to leave behind: a reader that sees half of it finds the fingerprint wrong.
    /// </summary>
    private static void Save(Home home, string slot, byte[] content)
    {
        // Under sudo with the user's home, root must not leave a folder that the user cannot write.
        EarlyLibc.Status status;
        fixed (byte* root = NativeText.Encode(home.Root))
        {
            if (
                EarlyLibc.statx(EarlyLibc.WorkingFolderDescriptor, root, 0, EarlyLibc.BasicStatus, &status) != 0
                || status.Owner != EarlyLibc.geteuid()
            )
                return;
        }
        var path = Path.Join(
            Directory.CreateDirectory(home.Launches, AtomicFile.Private | UnixFileMode.UserExecute).FullName,
            slot
        );
        // The daily renewal of a usage mark comes this way too, and is to be the only write.
        if (
            new FileInfo(path) is { Exists: true, UnixFileMode: AtomicFile.Private } old
            && old.Length == content.Length
            && File.ReadAllBytes(path).AsSpan().SequenceEqual(content)
        )
            return;
        File.Delete(path);
        using var file = AtomicFile.CreateNew(path, AtomicFile.Private);
        file.Write(content);
    }

    private static ulong FingerprintOf(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
            return Fingerprint(start, bytes.Length);
    }

    private static ulong CallOf(string[] words)
    {
        var encoded = Array.ConvertAll(words, word => NativeText.Encode(word));
        var scratch = stackalloc byte[EarlyLibc.LongestPath];
        fixed (byte* text = encoded.SelectMany(word => word).ToArray())
        fixed (byte** pointers = new byte*[words.Length])
        {
            for (int index = 0, offset = 0; index < words.Length; offset += encoded[index++].Length)
                pointers[index] = text + offset;
            return LaunchRecord.CallOf(words.Length, pointers, scratch);
        }
    }
}
