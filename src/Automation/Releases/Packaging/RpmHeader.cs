using System.Buffers.Binary;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>
/// One of an .rpm's two headers: an index of tagged values, and their bytes. All numbers are big-endian.
/// </summary>
internal sealed class RpmHeader
{
    private const int IndexEntryLength = 16;
    private readonly SortedDictionary<int, Entry> entries = [];

    private enum Kind
    {
        Short = 3,
        Number = 4,
        Text = 6,
        Bytes = 7,
        Texts = 8,
        TranslatedText = 9,
    }

    private sealed record Entry(Kind Kind, int Count, byte[] Bytes);

    public void AddText(int tag, string text) => entries[tag] = new(Kind.Text, 1, Terminated(text));

    public void AddTranslatedText(int tag, string text) => entries[tag] = new(Kind.TranslatedText, 1, Terminated(text));

    public void AddTexts(int tag, params IReadOnlyList<string> texts) =>
        entries[tag] = new(Kind.Texts, texts.Count, [.. texts.SelectMany(Terminated)]);

    public void AddNumbers(int tag, params IReadOnlyList<int> numbers) =>
        entries[tag] = new(Kind.Number, numbers.Count, [.. numbers.SelectMany(Number)]);

    public void AddShorts(int tag, IReadOnlyList<int> numbers) =>
        entries[tag] = new(Kind.Short, numbers.Count, [.. numbers.SelectMany(number => Number(number)[2..])]);

    /// <param name="regionTag">
    /// The tag of the first index entry, which marks all the entries as part of the original header.
    /// </param>
    public byte[] ToBytes(int regionTag)
    {
        List<byte> index = [];
        List<byte> store = [];
        foreach (var (tag, entry) in entries)
        {
            var alignment = entry.Kind switch
            {
                Kind.Number => 4,
                Kind.Short => 2,
                _ => 1,
            };
            while (store.Count % alignment != 0)
                store.Add(0);
            index.AddRange(IndexEntry(tag, entry.Kind, store.Count, entry.Count));
            store.AddRange(entry.Bytes);
        }

        var count = entries.Count + 1;
        var region = IndexEntry(regionTag, Kind.Bytes, store.Count, IndexEntryLength);
        store.AddRange(IndexEntry(regionTag, Kind.Bytes, -count * IndexEntryLength, IndexEntryLength));
        ReadOnlySpan<byte> magic = [0x8E, 0xAD, 0xE8, 1, 0, 0, 0, 0];
        return [.. magic, .. Number(count), .. Number(store.Count), .. region, .. index, .. store];
    }

    private static byte[] IndexEntry(int tag, Kind kind, int offset, int count) =>
        [.. Number(tag), .. Number((int)kind), .. Number(offset), .. Number(count)];

    private static byte[] Terminated(string text) => Encoding.UTF8.GetBytes(text + "\0");

    private static byte[] Number(int number)
    {
        var bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, number);
        return bytes;
    }
}

/// <summary>The tags that goshim writes, by rpm's own numbers.</summary>
internal static class RpmTag
{
    public const int SignatureRegion = 62,
        HeaderSha256 = 273,
        PackageSize = 1000;
    public const int MainRegion = 63,
        Locales = 100,
        Name = 1000,
        Version = 1001,
        Release = 1002,
        Summary = 1004,
        Description = 1005,
        BuildTime = 1006,
        Size = 1009,
        License = 1014,
        Packager = 1015,
        Url = 1020,
        OS = 1021,
        Arch = 1022,
        SourceRpm = 1044;
    public const int FileSizes = 1028,
        FileModes = 1030,
        FileDeviceNumbers = 1033,
        FileTimes = 1034,
        FileDigests = 1035,
        FileLinks = 1036,
        FileFlags = 1037,
        FileUsers = 1039,
        FileGroups = 1040,
        FileChecks = 1045,
        FileDevices = 1095,
        FileInodes = 1096,
        FileLanguages = 1097,
        FolderIndexes = 1116,
        BaseNames = 1117,
        Folders = 1118,
        FileDigestAlgorithm = 5011;
    public const int ProvideNames = 1047,
        ProvideFlags = 1112,
        ProvideVersions = 1113;
    public const int PayloadFormat = 1124,
        PayloadCompressor = 1125,
        PayloadDigest = 5092,
        PayloadDigestAlgorithm = 5093;
}
