using GoShim.Core.Archives;
using GoShim.Core.Files;
using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Streams;

namespace GoShim.Core.Installing;

/// <summary>
/// Builds a release's toolchain module from two parts: the unchanged files of an installed patch of the same series,
/// and the byte ranges of the remote zip that hold the changed files. The caller verifies the hash of the result.
/// </summary>
internal sealed class PatchAssembler(
    RemoteFile zip,
    Toolchain basePatch,
    DownloadCandidate candidate,
    IReporter reporter
)
{
    private const int Connections = 4;

    /// <summary>
    /// If more than this fraction of the zip is needed, one resumable download of the whole zip is better.
    /// </summary>
    private const double MostToFetch = 0.9;
    private long fetched;
    private volatile bool hasFailed;

    /// <returns>Null if too much has changed.</returns>
    public PatchPlan? Plan()
    {
        var tailLength = (int)Math.Min(zip.Length, ZipDirectory.TailLength);
        var (start, length) = ZipDirectory.Locate(Fetch(zip.Length - tailLength, tailLength));
        var plan = new PatchPlan(
            ZipDirectory.Parse(Fetch(start, length), start),
            basePatch.Root,
            candidate.ModulePrefix!
        );
        return plan.BytesToFetch <= MostToFetch * Math.Min(start, Limits.PackedArchive) ? plan : null;
    }

    /// <param name="label">For the progress line.</param>
    public void Assemble(PatchPlan plan, StagedTree tree, string label)
    {
        var total = plan.BytesToFetch;
        void Count(int bytes)
        {
            if (hasFailed)
                throw new IOException("another part has failed");
            reporter.ShowProgress(label, Interlocked.Add(ref fetched, bytes), total);
        }

        foreach (var entry in plan.Entries)
            Admit(entry, tree);
        // Start the longest range first, so that the latency of the other requests overlaps with its transfer.
        var fetches = plan
            .Ranges.OrderByDescending(range => range.Length)
            .Select(range => (Action<EntryWriter>)(writer => Fetch(range, writer, Count)));
        var copies = plan
            .Unchanged.Chunk(256)
            .Select(some => (Action<EntryWriter>)(writer => Copy(some, plan, writer)));
        try
        {
            using var fetchers = new WriterPool(tree, Connections, queueLength: plan.Ranges.Count + 1);
            using var copiers = new WriterPool(tree);
            foreach (var job in fetches)
                fetchers.Post(job);
            Finish(fetchers, copiers, copies);
            tree.MakeEmptyFolders();
        }
        finally
        {
            reporter.EndProgress(label);
        }
    }

    private static void Admit(ListedEntry entry, StagedTree tree)
    {
        if (entry.Name.EndsWith('/'))
            tree.AdmitFolder(entry.Name);
        else
            tree.AdmitFile(entry.Name);
    }

    private void Finish(WriterPool fetchers, WriterPool copiers, IEnumerable<Action<EntryWriter>> copies)
    {
        try
        {
            foreach (var job in copies)
                copiers.Post(job);
            copiers.Finish();
            fetchers.Finish();
        }
        catch
        {
            hasFailed = true;
            throw;
        }
    }

    private byte[] Fetch(long start, int length) => zip.Read(start, start + length, body =>
        {
            var bytes = new byte[length];
            body.ReadExactly(bytes);
            return bytes;
        });

    private void Fetch(PatchRange range, EntryWriter writer, Action<int> count) =>
        zip.Read(range.Start, range.End, body =>
        {
            using var bytes = new BufferedStream(new StreamPart(body, range.Length, count), 64 << 10);
            var position = range.Start;
            foreach (var entry in range.Entries)
            {
                using var gap = new StreamPart(bytes, entry.Start - position);
                gap.SkipRest();
                using var own = new StreamPart(bytes, entry.End - entry.Start);
                ZipDirectory.Open(entry, own, content => Write(entry, content, writer));
                own.SkipRest();
                position = entry.End;
            }
            return position;
        });

    private void Copy(ListedEntry[] entries, PatchPlan plan, EntryWriter writer)
    {
        foreach (var entry in entries)
        {
            var path = plan.InBasePatch(entry);
            using var file = FileReader.TryOpen(path)
                ?? throw SourceException.Absent($"{path}, which the new release also needs, no longer exists");
            using var content = new FileStream(file, FileAccess.Read, bufferSize: 0);
            Write(entry, content, writer);
        }
    }

    private void Write(ListedEntry entry, Stream content, EntryWriter writer)
    {
        var name = EntryName.Relative(entry.Name, candidate.ModulePrefix!);
        writer.Write(name, EntryName.IsExecutable(name), content, reserved: 0);
    }
}
