using System.Formats.Tar;
using System.IO.Compression;
using GoShim.Core;
using GoShim.Core.Files;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>
/// Writes reproducible archives. Their bytes depend only on the files and one timestamp, and not on the owner, the
/// umask, the time zone or the order on disk. They are written with .NET's own classes, because SharpCompress's writers
/// cannot set a file's mode.
/// </summary>
internal static class StableArchives
{
    private const int RegularFile = 0x8000,
        Folder = 0x4000;

    /// <param name="files">In any order.</param>
    /// <param name="time">For every entry.</param>
    /// <param name="withFolders">Give each folder an entry, as dpkg requires.</param>
    public static byte[] TarGz(IEnumerable<PackedFile> files, DateTimeOffset time, bool withFolders = false)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal, leaveOpen: true))
        using (var tar = new TarWriter(gzip, TarEntryFormat.Gnu)) // A PAX header's name would hold the process id.
        {
            HashSet<string> folders = [];
            foreach (var file in Sorted(files))
            {
                foreach (var folder in withFolders ? FoldersOf(file.Name) : [])
                {
                    if (folders.Add(folder))
                        tar.WriteEntry(Entry(TarEntryType.Directory, folder, AtomicFile.Executable, time));
                }
                var entry = Entry(TarEntryType.RegularFile, file.Name, ModeOf(file), time);
                entry.DataStream = new MemoryStream(file.Content);
                tar.WriteEntry(entry);
            }
        }
        return bytes.ToArray();
    }

    /// <param name="files">In the order to write them.</param>
    /// <param name="time">For every entry.</param>
    public static byte[] Zip(IEnumerable<PackedFile> files, DateTimeOffset time)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var file in files)
            {
                var entry = zip.CreateEntry(file.Name, CompressionLevel.Optimal);
                entry.LastWriteTime = ZipTime(time);
                entry.ExternalAttributes = TypeAndModeOf(file) << 16;
                using var content = entry.Open();
                content.Write(file.Content);
            }
        }
        return bytes.ToArray();
    }

    public static int TypeAndModeOf(PackedFile file) => (file.IsFolder ? Folder : RegularFile) | (int)ModeOf(file);

    public static List<PackedFile> Sorted(IEnumerable<PackedFile> files)
    {
        var sorted = files.OrderBy(file => file.Name, StringComparer.Ordinal).ToList();
        for (var index = 1; index < sorted.Count; index++)
        {
            if (sorted[index].Name == sorted[index - 1].Name)
                throw new GoShimException(
                    $"a package would hold {sorted[index].Name} twice",
                    "take it out of `files` in [release]"
                );
        }
        return sorted;
    }

    /// <summary>The folders that contain a file, outermost first: a/b/c gives "a/" and "a/b/".</summary>
    public static IEnumerable<string> FoldersOf(string name)
    {
        for (var slash = name.IndexOf('/'); slash >= 0; slash = name.IndexOf('/', slash + 1))
            yield return name[..(slash + 1)];
    }

    private static DateTimeOffset ZipTime(DateTimeOffset time)
    {
        var fitsInZip = time.Year is >= 1981 and <= 2106;
        return fitsInZip ? time.ToUniversalTime() : new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
    }

    private static UnixFileMode ModeOf(PackedFile file) => file.Executable ? AtomicFile.Executable : AtomicFile.Plain;

    private static GnuTarEntry Entry(TarEntryType type, string name, UnixFileMode mode, DateTimeOffset time) =>
        new(type, name)
        {
            Mode = mode,
            ModificationTime = time,
            UserName = "root",
            GroupName = "root",
        };
}
