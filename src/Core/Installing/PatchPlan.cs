using System.Buffers;
using System.IO.Hashing;
using GoShim.Core.Archives;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Sources;

namespace GoShim.Core.Installing;

/// <summary>
/// Changed zip entries that one range request fetches. The range also covers any unchanged entries between them.
/// </summary>
internal sealed record PatchRange(List<ListedEntry> Entries)
{
    public long Start => Entries[0].Start;
    public long End => Entries[^1].End;
    public long Length => End - Start;
}

/// <summary>
/// Which entries of a release's module zip the base patch seems to have, and which byte ranges hold the other entries.
/// </summary>
internal sealed class PatchPlan
{
    private const int MostRanges = 48;

    /// <summary>Downloading a gap smaller than this is faster than making another request to skip it.</summary>
    private const int SmallestGap = 16 << 10;
    private readonly string baseRoot;
    private readonly string prefix;

    public PatchPlan(List<ListedEntry> entries, string baseRoot, string prefix)
    {
        this.baseRoot = baseRoot;
        this.prefix = prefix;
        Entries = entries;
        var files = entries.FindAll(entry => !entry.Name.EndsWith('/'));
        var isThere = new bool[files.Count];
        ParallelRunner.ForEach(files.Index().Chunk(256), Environment.ProcessorCount, some =>
        {
            Interruption.ThrowIfReceived();
            var buffer = ArrayPool<byte>.Shared.Rent(64 << 10);
            foreach (var (index, file) in some)
                isThere[index] = BasePatchSeemsToHave(file, buffer);
            ArrayPool<byte>.Shared.Return(buffer);
        });
        Unchanged = [.. files.Where((_, index) => isThere[index])];
        Ranges = RangesOver([.. files.Where((_, index) => !isThere[index])]);
    }

    public List<ListedEntry> Entries { get; }
    public List<ListedEntry> Unchanged { get; }
    public List<PatchRange> Ranges { get; }
    public long BytesToFetch => Ranges.Sum(range => range.Length);

    public string InBasePatch(ListedEntry entry) =>
        Path.Join(baseRoot, ToolchainModule.UnpackedName(EntryName.Relative(entry.Name, prefix)));

    /// <summary>Groups the changed entries into a limited number of ranges, splitting at the widest gaps.</summary>
    private static List<PatchRange> RangesOver(List<ListedEntry> changed)
    {
        long GapBefore(int index) => changed[index].Start - changed[index - 1].End;
        var cuts = Enumerable
            .Range(0, changed.Count)
            .Skip(1)
            .Where(index => GapBefore(index) >= SmallestGap)
            .OrderByDescending(GapBefore)
            .Take(MostRanges - 1)
            .ToHashSet();
        List<PatchRange> ranges = [];
        foreach (var (index, entry) in changed.Index())
        {
            if (index == 0 || cuts.Contains(index))
                ranges.Add(new([]));
            ranges[^1].Entries.Add(entry);
        }
        return ranges;
    }

    private bool BasePatchSeemsToHave(ListedEntry entry, byte[] buffer)
    {
        var path = InBasePatch(entry);
        if (FileStatus.Of(path) is not { IsRegular: true } status || status.Size != entry.Size)
            return false;
        using var file = FileReader.TryOpen(path);
        if (file is null)
            return false;
        // A CRC-32 proves nothing. It only picks the files to reuse, and the module's hash checks them afterwards.
        var crc = new Crc32();
        for (long offset = 0; offset < entry.Size; )
        {
            var read = FileReader.ReadAt(file, buffer, offset);
            if (read <= 0)
                return false;
            crc.Append(buffer.AsSpan(0, read));
            offset += read;
        }
        return crc.GetCurrentHashAsUInt32() == entry.Crc;
    }
}
