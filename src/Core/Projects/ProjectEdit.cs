using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Locking;
using GoShim.Core.Text;

namespace GoShim.Core.Projects;

/// <summary>The change to one file in an edit. Null content means that the file does not exist.</summary>
/// <param name="Mode">The permissions for a new file.</param>
internal sealed record FileChange(string Path, byte[]? Before, byte[]? After, UnixFileMode? Mode = null)
{
    public bool IsEffective => !RepositoryFiles.IsSame(Before, After);
}

/// <summary>
/// The pending changes of a command. Until they are written, code in this process that reads the project sees the new
/// content.
/// </summary>
public sealed class ProjectEdit(RepositoryFiles files)
{
    private readonly OrderedDictionary<string, FileChange> changes = [];

    internal List<FileChange> Changes => [.. changes.Values];

    /// <returns>Null if the file does not exist.</returns>
    public byte[]? Read(string path) => files.Read(path, LimitOf(path));

    public TomlEditor Open(string path, string initialText = "") => TomlEditor.Of(files.Read(path), path, initialText);

    public void Save(TomlEditor editor) => Set(editor.Path, editor.ToBytes());

    /// <summary>A lock file is written afresh. It keeps only its line endings, which git may make CRLF.</summary>
    public void Save(LockFile file)
    {
        var newLine = TextFile.Decode(BytesOrNone(file.Path)).NewLine;
        Write(file.Path, TextFile.Empty with { Text = file.Serialize(), NewLine = newLine });
    }

    public void Write(string path, TextFile file) => Set(path, file.ToBytes(path));

    public void Write(string path, string text, UnixFileMode? mode = null) =>
        Set(path, Encoding.UTF8.GetBytes(text), mode);

    /// <summary>
    /// Writes a file in a subfolder of the root. A repository may have made that subfolder a symbolic link, so a link
    /// that leads outside the root is refused.
    /// </summary>
    public void WriteBelow(string root, string path, string text)
    {
        var realRoot = FileReader.RealPath(root)!;
        foreach (
            var folder in Paths.Upwards(Path.GetDirectoryName(path)).TakeWhile(folder => !Paths.Same(folder, root))
        )
        {
            if (new FileInfo(folder).LinkTarget is not { } target)
                continue;
            if (FileReader.RealPath(folder) is not { } real || !Paths.IsWithin(real, realRoot))
                throw new GoShimException(
                    $"{folder} is a link to {target}, which is outside this project",
                    "replace the link with a folder"
                );
        }
        Write(path, text);
    }

    public void Delete(string path) => Set(path, content: null);

    /// <summary>A plan calls this too, so that a dry run promises no edit that would be refused.</summary>
    internal static void RequireWritable(string path)
    {
        AtomicFile.RequireNoLink(path);
        if (Directory.Exists(path))
            throw new GoShimException($"{path} is a folder, so it cannot be written", "move it away first");
        // The rename that replaces a file would ignore its permissions.
        if (FileReader.IsMarkedReadOnly(path))
            throw new GoShimException($"{path} is read-only, so nothing is changed", "make it writable first");
        var folder = Path.GetDirectoryName(path)!;
        if (Directory.Exists(folder) && !FileReader.IsWritableFolder(folder))
            throw new GoShimException($"cannot edit {path}: permission denied", $"make {folder} writable");
    }

    private static int LimitOf(string path) =>
        Path.GetExtension(path) is ".mod" or ".work" ? Limits.ModuleFile : Limits.SmallFile;

    private void Set(string path, byte[]? content, UnixFileMode? mode = null)
    {
        if (!RepositoryFiles.IsSame(BytesOrNone(path), content))
            RequireWritable(path);
        AtomicFile.RequireNoLink(path);
        if (content?.Length > LimitOf(path))
            throw new GoShimException(
                $"{path} would be larger than the limit of {Limits.Describe(LimitOf(path))}, so nothing is changed",
                "move some tools or tasks to a go-toolchain.toml in another folder"
            );
        var before = changes.TryGetValue(path, out var earlier) ? earlier.Before : BytesOrNone(path);
        changes[path] = new(path, before, content, mode);
        files.Assume(path, content);
    }

    /// <summary>`lock --update` replaces even a lock that cannot be read.</summary>
    private byte[]? BytesOrNone(string path) => GoShimException.IgnoringErrors(() => Read(path));
}
