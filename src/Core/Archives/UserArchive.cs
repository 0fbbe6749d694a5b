using GoShim.Core.Files;
using SharpCompress.Archives;
using SharpCompress.Common;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.LZMA;
using SharpCompress.Compressors.Xz;
using SharpCompress.Compressors.ZStandard;
using SharpCompress.Readers;
using CompressionMode = SharpCompress.Compressors.CompressionMode;

namespace GoShim.Core.Archives;

/// <summary>An archive that a user made, in any format, and with or without a folder at its top.</summary>
internal static class UserArchive
{
    private const int UnixFileType = 0xF000,
        UnixLink = 0xA000,
        LongestLink = 4096;

    /// <summary>Enough bytes to include a tar's "ustar" magic, which ends at this offset.</summary>
    private const int HeadLength = 262;

    /// <summary>False for a single file that is not in an archive, whether or not the file is compressed.</summary>
    public static bool IsArchive(GrowingFile download)
    {
        using var file = OpenChecked(download);
        using var decompressed = Decompressed(file);
        if (decompressed is not null)
            return IsTar(HeadOf(decompressed));
        var head = HeadOf(file);
        var isZipOrRar = head.AsSpan().StartsWith("PK\x03\x04"u8) || head.AsSpan().StartsWith("Rar!"u8);
        var is7Zip = head is [0x37, 0x7A, 0xBC, 0xAF, ..];
        return isZipOrRar || is7Zip || IsTar(head);
    }

    public static StagedTree Unpack(GrowingFile download, StagedTree tree)
    {
        using var file = OpenChecked(download);
        var isPlainTar = IsTar(HeadOf(file));
        file.Position = 0;
        using var tar = Decompressed(file) ?? (isPlainTar ? file : null);
        if (tar is not null)
            TarUnpacker.Unpack(tar, tree);
        else
            UnpackEntries(file, tree);
        tree.MakeEmptyFolders();
        tree.Links?.Make(tree);
        return tree;
    }

    public static void UnpackBare(GrowingFile download, StagedTree tree, string name)
    {
        using var file = OpenChecked(download);
        using var content = Decompressed(file) ?? file;
        using var writer = new EntryWriter(tree);
        writer.Write(tree.AdmitFile(name), executable: true, content, reserved: 0);
    }

    /// <summary>
    /// Waits for the whole file, then opens it. The archive is already on the local machine, so its hash can be checked
    /// before any decoder reads it.
    /// </summary>
    private static FileStream OpenChecked(GrowingFile download)
    {
        download.WaitForEnd();
        return FileReader.OpenShared(download.Path, bufferSize: 1 << 16);
    }

    private static byte[] HeadOf(Stream content)
    {
        var head = new byte[HeadLength];
        content.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return head;
    }

    private static bool IsTar(byte[] head) => head.AsSpan().EndsWith("ustar"u8);

    /// <returns>Null if the file is not compressed. The file's position is then 0.</returns>
    private static Stream? Decompressed(FileStream file)
    {
        var head = HeadOf(file);
        file.Position = 0;
        return head switch
        {
            [0x1F, 0x8B, ..] => new System.IO.Compression.GZipStream(
                file,
                System.IO.Compression.CompressionMode.Decompress
            ),
            [0xFD, 0x37, 0x7A, 0x58, 0x5A, ..] => new XZStream(file),
            [0x42, 0x5A, 0x68, ..] => BZip2Stream.Create(file, CompressionMode.Decompress, true),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => new DecompressionStream(file),
            [0x4C, 0x5A, 0x49, 0x50, ..] => LZipStream.Create(file, CompressionMode.Decompress),
            _ => null,
        };
    }

    /// <summary>Finds the GOROOT within the tree, and lists its files with names relative to that GOROOT.</summary>
    public static UnpackedRoot FindRoot(StagedTree tree)
    {
        var files = tree.Files;
        var versionFile = files.Where(file => Path.GetFileName(file.Name) == "VERSION").MinBy(file => file.Name.Length)
            ?? throw new ArchiveException("it has no VERSION file, so it is not a Go toolchain");
        var top = versionFile.Name[..^"VERSION".Length];
        var withinTop = files
            .Where(file => file.Name.StartsWith(top, StringComparison.Ordinal))
            .Select(file => file with { Name = file.Name[top.Length..] });
        return new(Paths.Clean(Path.Join(tree.Root, top)), [.. withinTop], tree.Size);
    }

    private static void UnpackEntries(Stream file, StagedTree tree)
    {
        using var writer = new EntryWriter(tree);
        using var archive = TryOpen(file);
        if (archive is null || archive.IsSolid || archive.Type == ArchiveType.SevenZip)
        {
            // Solid archives, 7-Zip archives and streamed formats can only be read sequentially.
            using var reader = archive?.ExtractAllEntries() ?? ReaderFactory.OpenReader(file);
            while (reader.MoveToNextEntry())
                Write(reader.Entry, reader.OpenEntryStream, tree, writer);
            return;
        }
        foreach (var entry in archive.Entries)
            Write(entry, entry.OpenEntryStream, tree, writer);
    }

    private static IArchive? TryOpen(Stream file)
    {
        try
        {
            return ArchiveFactory.OpenArchive(file, new ReaderOptions { LeaveStreamOpen = true });
        }
        catch (Exception error) when (ArchiveException.IsDecodingError(error))
        {
            file.Position = 0;
            return null;
        }
    }

    private static void Write(IEntry entry, Func<Stream> open, StagedTree tree, EntryWriter writer)
    {
        var key = (entry.Key ?? "").Replace('\\', '/');
        if (entry.IsDirectory)
        {
            tree.AdmitFolder(key);
            return;
        }
        var name = tree.AdmitFile(key);
        if (entry.IsEncrypted)
            throw new ArchiveException("it is encrypted");
        if (IsLink(entry))
        {
            var links = tree.Links ?? throw tree.NotAFile(key);
            links.AddSymbolic(name, string.IsNullOrEmpty(entry.LinkTarget) ? TargetIn(open) : entry.LinkTarget);
            return;
        }
        var size = Math.Max(0, entry.Size);
        tree.Reserve(size);
        using var content = open();
        var mode = tree.Links is null ? null : ModeOf(entry);
        writer.Write(name, mode?.HasFlag(UnixFileMode.UserExecute) ?? IsExecutable(name), content, size);
    }

    /// <returns>Null if the entry has no Unix mode, as when the archive was not made on Unix.</returns>
    private static UnixFileMode? ModeOf(IEntry entry)
    {
        var hasUnixMode = entry is SharpCompress.Common.Zip.ZipEntry or SharpCompress.Common.SevenZip.SevenZipEntry;
        return hasUnixMode && (entry.Attrib >> 16 & 0xFFFF) is { } bits and not 0 ? (UnixFileMode)bits : null;
    }

    private static bool IsLink(IEntry entry) =>
        !string.IsNullOrEmpty(entry.LinkTarget) || ((int?)ModeOf(entry) & UnixFileType) == UnixLink;

    /// <summary>A zip keeps a link's target as its content.</summary>
    private static string TargetIn(Func<Stream> open)
    {
        using var content = open();
        var target = new byte[LongestLink];
        return Encoding.UTF8.GetString(
            target,
            0,
            content.ReadAtLeast(target, target.Length, throwOnEndOfStream: false)
        );
    }

    /// <summary>
    /// Tries the name at several depths, because the GOROOT may be the top of the archive or a few folders below it.
    /// </summary>
    private static bool IsExecutable(string name)
    {
        const int DeepestRoot = 3;
        var parts = name.Split('/');
        for (var depth = 0; depth <= DeepestRoot && depth < parts.Length; depth++)
        {
            if (EntryName.IsExecutable(string.Join('/', parts[depth..])))
                return true;
        }
        return false;
    }
}
