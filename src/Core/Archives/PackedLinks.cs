using GoShim.Core.Host;

namespace GoShim.Core.Archives;

/// <summary>
/// The links of a tool's archive. They are made after its last file, so that nothing is ever written through one.
/// </summary>
internal sealed class PackedLinks(string root)
{
    private readonly List<Link> links = [];

    /// <param name="Target">For a hard link, from the top of the archive; else from the link's own folder.</param>
    private sealed record Link(string Name, string Target, bool IsHard);

    public IEnumerable<string> Names => links.Select(link => link.Name);

    /// <param name="name">One that the tree has admitted.</param>
    public void AddSymbolic(string name, string target)
    {
        // Its own folders are real ones, so leading ".." can be counted. A later one could follow another link.
        var parts = target.Split('/').Where(part => part is not ("" or ".")).ToList();
        var stepsUp = parts.TakeWhile(part => part == "..").Count();
        var staysInside = target is [not '/', ..] && stepsUp <= name.Count('/');
        if (!staysInside || !parts.Skip(stepsUp).All(part => EntryName.IsSafe(part)))
            throw new ArchiveException($"its link {Wording.Quote(name)} to {Wording.Quote(target)} could lead outside");
        links.Add(new(name, target, IsHard: false));
    }

    public void AddHard(string name, string target) =>
        links.Add(new(name, EntryName.Relative(target, prefix: ""), IsHard: true));

    public void Make(StagedTree tree)
    {
        foreach (var link in links.OrderByDescending(link => link.IsHard))
        {
            var path = Path.Join(root, link.Name);
            if (Path.Exists(path))
                throw new ArchiveException($"it holds {Wording.Quote(link.Name)} twice");
            if (link.IsHard)
                Copy(Path.Join(root, link.Target), link, tree);
            else if (OperatingSystem.IsWindows()) // Where a symbolic link takes a privilege.
                Copy(Path.Join(Path.GetDirectoryName(path), link.Target), link, tree);
            else
                File.CreateSymbolicLink(path, link.Target);
        }
    }

    private void Copy(string original, Link link, StagedTree tree)
    {
        if (!File.Exists(original))
            throw new ArchiveException($"its link {Wording.Quote(link.Name)} leads to no file of its own");
        tree.Reserve(new FileInfo(original).Length);
        var path = Path.Join(root, link.Name);
        File.Copy(original, path);
        Ownership.HandOver(path, tree.Heir);
    }
}
