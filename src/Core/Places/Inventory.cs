using GoShim.Core.Files;
using GoShim.Core.Projects;

namespace GoShim.Core.Places;

/// <summary>A file or a folder that a command has not covered.</summary>
/// <param name="Why">It is the same for all omissions of one kind, so that they can be listed together.</param>
public sealed record Omission(string Path, string Why);

public sealed record FoundFile(string Path, PlaceFormat Format)
{
    public string Folder => System.IO.Path.GetDirectoryName(Path)!;
}

/// <summary>
/// The files at or below a folder that can name a Go, by their names alone, and what was not searched.
/// </summary>
public sealed class Inventory
{
    /// <summary>Outside a project, any other hidden folder is a program's own, as in the user's home folder.</summary>
    private static readonly string[] HiddenFoldersOfProjects = [".github", ".gitea", ".forgejo", ".gitlab"];

    private readonly Reach reach;
    private readonly HashSet<string> projectFolders = [];

    /// <summary>How far the search goes from its top folder.</summary>
    private enum Reach
    {
        Folder,
        Repository,
        AllRepositories,
    }

    private Inventory(string top, Reach reach)
    {
        this.reach = reach;
        Top = top;
        Ignored = new(top);
        foreach (var folder in FolderWalk.Below(top))
            Add(folder);
        Omissions = [.. Omissions.Distinct()];
    }

    public string Top { get; }

    public IgnoredFiles Ignored { get; }

    /// <summary>Without those that git ignores.</summary>
    public List<FoundFile> Files { get; } = [];

    public List<Omission> Omissions { get; } = [];

    /// <summary>Each folder that cannot be searched, and why.</summary>
    public Dictionary<string, GoShimException> Unreadable { get; } = [];

    /// <summary>The project's repository, from its top.</summary>
    public static Inventory OfWhole(Project project) => new(project.Root, ReachOf(project));

    /// <summary>The project's repository, from the working folder down.</summary>
    public static Inventory OfWorkingFolder(Project project) => new(project.Start, ReachOf(project));

    /// <summary>For --recursive, where finding nothing means that the command was run in the wrong folder.</summary>
    public static Inventory OfAllBelow(string top)
    {
        var found = new Inventory(top, Reach.AllRepositories);
        if (found.Files.Count + found.Unreadable.Count > 0)
            return found;
        var skipped = found.Omissions is [var first, ..] ? $"; {first.Path} was not searched: {first.Why}" : "";
        throw new GoShimException(
            $"there is no go.mod in or below {top}{skipped}",
            "run this in a folder above your projects"
        );
    }

    private void Add(WalkedFolder folder)
    {
        if (folder.IsRepository && folder.Path != Top && reach == Reach.Repository)
        {
            Omissions.Add(new(folder.Path, "another repository, which `audit --recursive` covers"));
            folder.Subfolders.Clear();
            return;
        }
        if (folder.Error is { } error && !Ignored.Contains(folder.Path))
            Unreadable[folder.Path] = error;
        foreach (var name in folder.Files.Order(StringComparer.Ordinal))
        {
            if (PlaceFormats.Of(folder.Path, name) is { } format)
                Add(new FoundFile(Path.Join(folder.Path, name), format));
        }
        if (reach == Reach.Folder)
        {
            if (folder.Subfolders.Count > 0)
                Omissions.Add(new(folder.Path, "outside a project, only --recursive searches the subfolders"));
            folder.Subfolders.Clear();
            return;
        }
        if (!IsInProject(folder))
            OmitHiddenSubfolders(folder);
        OmitLinks(folder);
    }

    /// <summary>Outside any project, a search might take in every folder of the machine.</summary>
    private static Reach ReachOf(Project project) => project.IsInRepositoryOrModule ? Reach.Repository : Reach.Folder;

    private void Add(FoundFile file)
    {
        if (Ignored.IgnoredPartOf(file.Path) is not { } ignored)
            Files.Add(file);
        // An ignored go.work or pin file is covered wherever it selects the Go that runs here.
        else if (ignored != file.Path || file.Format is not (PlaceFormat.Module or PlaceFormat.Pin))
            Omissions.Add(new(ignored, "ignored by git"));
    }

    private bool IsInProject(WalkedFolder folder)
    {
        var isInProject =
            reach == Reach.Repository
            || folder.IsRepository
            || folder.Files.Exists(name => name is "go.mod" or "go.work")
            || projectFolders.Contains(Path.GetDirectoryName(folder.Path) ?? "")
            || (folder.Path == Top && Ignored.RepositoryOf(Top) is not null);
        if (isInProject)
            projectFolders.Add(folder.Path);
        return isInProject;
    }

    private void OmitHiddenSubfolders(WalkedFolder folder)
    {
        var hidden = folder.Subfolders.FindAll(name =>
            FolderWalk.IsHidden(name) && !HiddenFoldersOfProjects.Contains(name)
        );
        folder.Subfolders.RemoveAll(hidden.Contains);
        foreach (var name in hidden.Order(StringComparer.Ordinal))
            Omissions.Add(new(Path.Join(folder.Path, name), "a hidden folder outside any project"));
    }

    /// <summary>The search comes to the target of a link within the top by itself.</summary>
    private void OmitLinks(WalkedFolder folder)
    {
        foreach (var link in folder.Links.Order(StringComparer.Ordinal).Select(name => Path.Join(folder.Path, name)))
        {
            var staysInside =
                FileReader.RealPath(link) is { } target && Paths.IsWithin(target, FileReader.RealPath(Top)!);
            if (!staysInside)
                Omissions.Add(new(link, "a symbolic link"));
        }
    }
}
