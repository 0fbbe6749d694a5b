using GoShim.Core.Files;
using GoShim.Core.Trust;

namespace GoShim.Core.Archives;

/// <summary>
/// The folder that an archive is being unpacked into. One thread admits each entry: it checks the name and the limits,
/// and never waits for the disk. Any thread may then write the entry. While entries are written, the tree holds only
/// files and folders, so no write can follow a link out of the tree.
/// </summary>
public sealed class StagedTree(string root, string prefix)
{
    private readonly HashSet<string> folders = [""];
    private readonly Lock makingFolder = new();
    private readonly List<string> listedFolders = [];
    private int entries;
    private long size;

    private long skipped;

    /// <summary>
    /// The owner to give each new file and folder, when root unpacks into another user's home. Otherwise null.
    /// </summary>
    internal Owner? Heir { get; } = Ownership.HeirIn(root);

    internal DedupSources DedupSources { get; init; } = DedupSources.None;

    /// <summary>
    /// Set for a tool's archive, whose links and executable bits are preserved. Null for a toolchain.
    /// </summary>
    internal PackedLinks? Links { get; init; }

    /// <summary>Set for a tree that is large enough to be flushed while it is written.</summary>
    internal TreeFlusher? Flusher { get; init; }

    /// <summary>The root folder was just created, so its permissions show the umask.</summary>
    private UnixFileMode RootPermissions { get; } = (UnixFileMode)(FileStatus.Of(root)?.Permissions ?? 0);

    public string Root => root;

    /// <summary>The prefix of every name in the archive, such as "go/". It is removed from the names on disk.</summary>
    public string Prefix => prefix;

    public long Size => size - skipped;

    /// <summary>The files that have been completely written.</summary>
    public FileHashCollection Files { get; } = [];

    /// <summary>
    /// The files, and each folder that had its own entry in the archive. Go's h1 module hash counts such a folder as an
    /// empty file.
    /// </summary>
    public FileHashCollection FilesAndListedFolders() => [.. Files, .. listedFolders.Select(AsEmptyFile)];

    /// <summary>
    /// True for an entry to skip. The official archives of a few releases, such as go1.10.8 and go1.11.5, contain two
    /// leftover build folders, `gocache` and `tmp`, next to `go`. Their entries count towards the limits, but are not
    /// written.
    /// </summary>
    internal bool Skips(string name, long length)
    {
        if (prefix != "go/" || name.Split('/')[0] is not ("gocache" or "tmp"))
            return false;
        RequireFewEnough(++entries);
        Reserve(length);
        skipped += length;
        return true;
    }

    internal void AdmitFolder(string name) => listedFolders.Add(Admit(name));

    /// <returns>The path to write the file to, relative to the root.</returns>
    internal string AdmitFile(string name)
    {
        var relative = Admit(name);
        if (relative == "")
            throw new ArchiveException(
                $"its entry {Wording.Quote(name)} is a file where the toolchain's folder belongs"
            );
        return relative;
    }

    /// <summary>Makes the folders above an admitted file. Any thread may call this.</summary>
    internal void MakeParentOf(string relative)
    {
        lock (makingFolder)
            MakeFolder(Parent(relative));
    }

    /// <summary>Makes the admitted folders that hold no file. Call it after the last file is written.</summary>
    internal void MakeEmptyFolders() => listedFolders.ForEach(MakeFolder);

    /// <summary>
    /// Counts bytes that are about to be written against the size limit, and throws if the limit is exceeded.
    /// </summary>
    internal void Reserve(long bytes)
    {
        if (bytes > Limits.UnpackedArchive || Interlocked.Add(ref size, bytes) > Limits.UnpackedArchive)
            throw OverLimit($"it unpacks to more than the limit of {Limits.Describe(Limits.UnpackedArchive)}");
    }

    internal UnixFileMode WithUmask(UnixFileMode mode) => mode & RootPermissions;

    internal ArchiveException NotAFile(string name)
    {
        var what = Links is null ? "a link or a device, which no Go release holds" : "a device or a pipe";
        return new($"its entry {Wording.Quote(name)} is {what}");
    }

    private string Admit(string name)
    {
        entries++;
        RequireFewEnough(entries);
        return EntryName.Relative(name, prefix);
    }

    private static void RequireFewEnough(int count)
    {
        if (count > Limits.ArchiveEntries)
            throw OverLimit($"it has more than the limit of {Limits.ArchiveEntries} entries");
    }

    private static ArchiveException OverLimit(string problem) => new(problem) { IsOverLimit = true };

    private static FileHash AsEmptyFile(string folder) => new(folder == "" ? "" : folder + "/", Sha256.Of([]));

    private static string Parent(string relative) => relative[..Math.Max(0, relative.LastIndexOf('/'))];

    private void MakeFolder(string relative)
    {
        if (folders.Contains(relative))
            return;
        MakeFolder(Parent(relative));
        RequireFewEnough(folders.Count);
        var folder = Path.Join(root, relative);
        Directory.CreateDirectory(folder);
        Ownership.HandOver(folder, Heir);
        folders.Add(relative);
    }
}
