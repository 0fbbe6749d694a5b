using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// Finds the files that installed toolchains share as hard links, and gives each toolchain its own. An edit to such a
/// file would change every toolchain that has it. goshim makes no such links, but a home may have them from an earlier
/// version, or from a program that removes duplicate files.
/// </summary>
public sealed class HardLinks(ToolchainStore store)
{
    private readonly record struct StoredFile(string Name, FileIdentity Identity);

    /// <summary>The names of the linked files, for each toolchain that has any.</summary>
    public Dictionary<GoRelease, List<string>> Find()
    {
        var releases = store.Folders().Where(store.IsOwn).ToList();
        Dictionary<GoRelease, List<string>> linked = [];
        if (releases.Count < 2)
            return linked;
        var holders = releases
            .SelectMany(release => FilesOf(release).Select(file => KeyValuePair.Create(file, release)))
            .ToLookup(pair => pair.Key, pair => pair.Value);
        foreach (var sharers in holders.Where(sharers => sharers.Count() > 1))
        {
            foreach (var release in sharers)
            {
                linked.TryAdd(release, []);
                linked[release].Add(sharers.Key.Name);
            }
        }
        return linked;
    }

    /// <summary>Replaces each of these files with a copy.</summary>
    public void Separate(GoRelease release, List<string> names)
    {
        using var held = store.Lock(release.Name);
        using var staging = store.NewStaging(release.Name);
        var replacements = new FileReplacements(staging);
        var root = store.At(release).Root;
        foreach (var path in names.Select(name => Path.Join(root, name)))
        {
            replacements.Prepare(path, copy =>
            {
                File.Copy(path, copy);
                return true;
            });
        }
        replacements.Apply();
    }

    private IEnumerable<StoredFile> FilesOf(GoRelease release)
    {
        var root = store.At(release).Root;
        foreach (var file in store.HashesOf(release)?.FilesWithinTree() ?? [])
        {
            if (FileStatus.Of(Path.Join(root, file.Name)) is { IsRegular: true } status)
                yield return new(file.Name, status.Identity);
        }
    }
}
