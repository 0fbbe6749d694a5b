using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Locking;
using GoShim.Core.Text;

namespace GoShim.Core.Projects;

/// <summary>One go-toolchain.toml, read in full.</summary>
public sealed record ProjectDocument(string Path, TomlValue Root)
{
    public string Folder => System.IO.Path.GetDirectoryName(Path)!;

    public string LockPath => LockFile.Beside(Path);

    public IEnumerable<ProjectEntry> Entries(string table) =>
        Root[table]?.AsTable().Members.Select(member => new ProjectEntry(member.Key, member.Value, this)) ?? [];

    public static ProjectDocument? Read(string path, TrackedEnvironment? environment = null) =>
        (environment ?? new()).Files.Parsed(path, Limits.SmallFile, bytes => Parse(path, bytes));

    private static ProjectDocument Parse(string path, byte[] bytes)
    {
        var root = TomlReader.Parse(bytes, path);
        root.RequireFormat(ProjectFile.Format);
        return new(path, root);
    }
}

/// <summary>A named entry of [tools] or [tasks], and the file that holds it.</summary>
public sealed record ProjectEntry(string Name, TomlValue Value, ProjectDocument Document);

/// <summary>
/// The go-toolchain.toml files from a folder up to the top of its repository. A module may pin its own Go and
/// still use the tools and tasks above it; for each name, the nearest file wins.
/// </summary>
public sealed class Project
{
    private readonly List<string> folders = [];
    private readonly TrackedEnvironment environment;

    internal Project(string start, TrackedEnvironment environment)
    {
        this.environment = environment;
        Start = start;
        foreach (var folder in Paths.Upwards(start))
        {
            if (folder != start && Paths.Same(folder, environment.UserFolder))
                break;
            folders.Add(folder);
            if (environment.Exists(Path.Join(folder, ".git")))
                break;
        }
    }

    public string Start { get; }

    /// <summary>Nearest first.</summary>
    public IReadOnlyList<ProjectDocument> Documents =>
        [
            .. folders
                .Select(folder => ProjectDocument.Read(Path.Join(folder, ProjectFile.Name), environment))
                .OfType<ProjectDocument>(),
        ];

    /// <summary>
    /// The top of the repository or, outside one, the nearest folder with a go.work or go-toolchain.toml, else a
    /// go.mod.
    /// </summary>
    public string Root => Nearest(".git") ?? Nearest("go.work", ProjectFile.Name) ?? Nearest("go.mod") ?? Start;

    /// <summary>
    /// Where a new pin belongs: in the nearest folder that has a pin file, a go.work, a go.mod or a .git.
    /// </summary>
    public string PinPath => Path.Join(NearestTop ?? Start, ProjectFile.Name);

    /// <summary>Null outside any project.</summary>
    public string? NearestTop => Nearest([.. PinFile.Names, "go.work", "go.mod", ".git"]);

    /// <summary>False in the user's home folder, even if that is a repository of settings or has a pin file.</summary>
    internal bool IsInRepositoryOrModule => NearestTop is not null && !Paths.Same(Root, environment.UserFolder);

    internal bool HasPinFile => Nearest([.. PinFile.Names]) is not null;

    public string? Nearest(params string[] names) => folders.Find(folder => names.Any(name => Has(folder, name)));

    public IEnumerable<ProjectEntry> Entries(string table) =>
        Documents.SelectMany(document => document.Entries(table)).DistinctBy(entry => entry.Name);

    private bool Has(string folder, string name) => environment.Files.Exists(Path.Join(folder, name));
}
