using GoShim.Core.Files;

namespace GoShim.Core.Archives;

/// <summary>
/// The symbolic links and hard links in a tool's archive. They are created after the last file is written, so that
/// nothing is ever written through a link.
/// </summary>
internal sealed class PackedLinks(string root)
{
    private readonly List<Link> links = [];

    /// <param name="Target">
    /// For a hard link, relative to the top of the archive. For a symbolic link, relative to the link's own folder.
    /// </param>
    private sealed record Link(string Name, string Target, bool IsHard);

    public IEnumerable<string> Names => links.Select(link => link.Name);

    /// <param name="name">A name that <see cref="StagedTree"/> has already admitted.</param>
    public void AddSymbolic(string name, string target)
    {
        // The link's parent folders are real folders, so counting the leading ".." parts shows whether the target stays
        // inside. A ".." later in the target is refused, because the part before it could be another link.
        var parts = target.Split('/').Where(part => part is not ("" or ".")).ToList();
        var stepsUp = parts.TakeWhile(part => part == "..").Count();
        var staysInside = target is [not '/', ..] && stepsUp <= name.Count('/');
        if (!staysInside || !parts.Skip(stepsUp).All(part => EntryName.IsSafe(part)))
            throw new ArchiveException(
                $"its link {Wording.Quote(name)} to {Wording.Quote(target)} could point outside its folder"
            );
        links.Add(new(name, target, IsHard: false));
    }

    public void AddHard(string name, string target) =>
        links.Add(new(name, EntryName.Relative(target, prefix: ""), IsHard: true));

    public void Make(StagedTree tree)
    {
        // All the folders come first, so that none is made through a link.
        links.ForEach(link => tree.MakeParentOf(link.Name));
        foreach (var link in links.OrderByDescending(link => link.IsHard))
        {
            var path = Path.Join(root, link.Name);
            if (Path.Exists(path))
                throw new ArchiveException($"it holds {Wording.Quote(link.Name)} twice");
            if (link.IsHard)
                Copy(Path.Join(root, link.Target), link, tree);
            else if (OperatingSystem.IsWindows()) // On Windows, creating a symbolic link needs a privilege.
                Copy(Path.Join(Path.GetDirectoryName(path), link.Target), link, tree);
            else
                File.CreateSymbolicLink(path, link.Target);
        }
    }

    private void Copy(string original, Link link, StagedTree tree)
    {
        if (!File.Exists(original))
            throw new ArchiveException($"its link {Wording.Quote(link.Name)} points to no file in the archive");
        tree.Reserve(new FileInfo(original).Length);
        var path = Path.Join(root, link.Name);
        File.Copy(original, path);
        Ownership.HandOver(path, tree.Heir);
    }
}
