using System.Buffers;
using System.Formats.Tar;
using System.IO.Compression;
using GoShim.Core.Streams;

namespace GoShim.Core.Archives;

/// <summary>
/// Unpacks a tar while it is still downloading. Decompressing is the slowest step, so the calling thread does nothing
/// else. It passes small files to the writer threads in batches, and large ones in chunks.
/// </summary>
internal static class TarUnpacker
{
    private const int BatchSize = 1 << 20,
        FilesInBatch = 256,
        BatchesInQueue = 12,
        BufferSize = 256 << 10;

    public static void UnpackGzip(GrowingFile download, StagedTree tree)
    {
        using var inflated = new GZipStream(
            new BufferedStream(download.OpenOnce(), BufferSize),
            CompressionMode.Decompress
        );
        Unpack(inflated, tree);
    }

    public static void Unpack(Stream tar, StagedTree tree)
    {
        using var input = new HeaderGuard(new BufferedStream(tar, BufferSize));
        using var reader = new TarReader(input);
        using var pool = new WriterPool(tree, queueLength: BatchesInQueue);
        var turn = new WritingTurn(tree.DedupSources);
        var batch = new Batch(turn);
        while (input.ReadHeader(reader) is { } entry)
        {
            if (tree.Skips(entry.Name, entry.Length))
            {
                entry.DataStream?.CopyTo(Stream.Null);
                continue;
            }
            if (entry.EntryType == TarEntryType.Directory)
                tree.AdmitFolder(entry.Name);
            if (entry.EntryType is TarEntryType.Directory or TarEntryType.GlobalExtendedAttributes)
                continue;
            var name = tree.AdmitFile(entry.Name);
            if (entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile))
            {
                AddLink(name, entry, tree);
                continue;
            }

            var executable =
                entry.Mode.HasFlag(UnixFileMode.UserExecute) || (tree.Links is null && EntryName.IsProgram(name));
            tree.Reserve(entry.Length);
            if (entry.Length > BatchSize)
            {
                pool.Post(entry.DataStream!, (writer, content) =>
                    writer.Write(name, executable, content, entry.Length)
                );
                continue;
            }
            if (!batch.HasRoomFor(entry.Length))
            {
                pool.Post(batch.Write);
                batch = new(turn);
            }
            batch.Add(name, executable, entry);
        }
        pool.Post(batch.Write);
        pool.Finish();
        tree.MakeEmptyFolders();
    }

    private static void AddLink(string name, TarEntry entry, StagedTree tree)
    {
        if (tree.Links is not null && entry.EntryType == TarEntryType.SymbolicLink)
            tree.Links.AddSymbolic(name, entry.LinkName);
        else if (tree.Links is not null && entry.EntryType == TarEntryType.HardLink)
            tree.Links.AddHard(name, entry.LinkName);
        else
            throw tree.NotAFile(entry.Name);
    }

    private readonly record struct BatchedFile(string Name, bool Executable, Range Content);

    private sealed class Batch(WritingTurn turn)
    {
        private readonly byte[] buffer = ArrayPool<byte>.Shared.Rent(BatchSize);
        private readonly List<BatchedFile> files = new(FilesInBatch);
        private int used;

        public bool HasRoomFor(long length) => files.Count < FilesInBatch && used + length <= BatchSize;

        public void Add(string name, bool executable, TarEntry entry)
        {
            var content = used..(used + (int)entry.Length);
            entry.DataStream?.ReadExactly(buffer.AsSpan(content));
            files.Add(new(name, executable, content));
            used = content.End.Value;
        }

        public void Write(EntryWriter writer)
        {
            var hashes = files.ConvertAll(file => writer.Hash(file.Name, buffer.AsSpan(file.Content)));
            turn.Take(() =>
            {
                for (var index = 0; index < files.Count; index++)
                    writer.Write(hashes[index], files[index].Executable, buffer.AsSpan(files[index].Content));
            });
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>
    /// Limits the size of a header. TarReader loads a long name or a PAX header into memory, whatever length the
    /// archive declares for it.
    /// </summary>
    private sealed class HeaderGuard(Stream inner) : ReadOnlyStream
    {
        private const int LongestHeader = 64 << 10;
        private long allowance = long.MaxValue;

        public TarEntry? ReadHeader(TarReader reader)
        {
            allowance = LongestHeader;
            var entry = reader.GetNextEntry();
            allowance = long.MaxValue;
            return entry;
        }

        public override int Read(Span<byte> buffer)
        {
            allowance -= buffer.Length;
            if (allowance < 0)
                throw new ArchiveException("one of its headers is far too long");
            return inner.Read(buffer);
        }
    }
}
