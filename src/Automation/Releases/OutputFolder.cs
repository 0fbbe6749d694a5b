using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Signing;
using GoShim.Core.Trust;

namespace GoShim.Automation.Releases;

/// <summary>
/// The folder that a release goes to. It is untouched until the whole release exists, and only goshim's own earlier
/// files are replaced.
/// </summary>
public sealed class OutputFolder : IDisposable
{
    private readonly string folder;

    public OutputFolder(string folder)
    {
        if (Paths.Upwards(folder).FirstOrDefault(File.Exists) is { } file)
            throw new GoShimException($"{file} is a file", "name a folder with --out");
        this.folder = folder;
        // Report the conflicts that are already known now, and not after a long build.
        RequireNoneForeign([Manifest.Name, Checksums.Name], EarlierFiles());
        // Stage on the same disk as the output folder, so that publishing only has to rename files.
        var near = Paths.Upwards(folder).First(Directory.Exists);
        Staging = Directory.CreateDirectory(Path.Join(near, $".goshim-staging-{Random.Shared.Next():x8}")).FullName;
    }

    public string Staging { get; }

    /// <returns>The paths of the new files.</returns>
    public List<string> Publish()
    {
        var earlier = EarlierFiles();
        var names = FileReader.Names(Staging).Order(StringComparer.Ordinal).ToList();
        RequireNoneForeign(names, earlier);
        Interruption.ThrowIfReceived();
        Directory.CreateDirectory(folder);
        foreach (var name in earlier.Except(names))
            File.Delete(PathOf(name));
        foreach (var name in names)
            FileMoves.Retrying(() => File.Move(Path.Join(Staging, name), PathOf(name), overwrite: true));
        HideFromGit(names);
        return [.. names.Except([WrittenFiles.Name]).Select(PathOf)];
    }

    public void Dispose() => FileMoves.TryDelete(Staging);

    private string PathOf(string name) => Path.Join(folder, name);

    /// <summary>
    /// If a release were committed, the next build would change tracked files, and be refused for that. A folder that
    /// also holds someone else's files is left as it is.
    /// </summary>
    private void HideFromGit(List<string> released)
    {
        var holdsOnlyRelease = FileReader.Names(folder).TrueForAll(released.Contains);
        if (holdsOnlyRelease && Git.WouldAdd(PathOf(Manifest.Name)))
            AtomicFile.WriteText(PathOf(ReleaseFolder.GitIgnore), "# Written by `goshim release build`.\n*\n");
    }

    private void RequireNoneForeign(List<string> names, HashSet<string> earlier)
    {
        if (names.Find(name => Path.Exists(PathOf(name)) && !earlier.Contains(name)) is { } foreign)
            throw WrittenFiles.NotOverwritten(PathOf(foreign), "move it away, or choose another folder with --out");
    }

    /// <summary>
    /// The files of the previous release that may be replaced: its manifest, checksums and signatures, and the listed
    /// packages that are unchanged.
    /// </summary>
    private HashSet<string> EarlierFiles()
    {
        if (Manifest.Read(folder) is not { } manifest)
            return [];
        var release = new ReleaseFolder(folder, manifest.ChecksumsName);
        if (!release.HasOwnChecksums)
            return [Manifest.Name, WrittenFiles.Name];

        HashSet<string> earlier =
        [
            Manifest.Name,
            WrittenFiles.Name,
            .. release.OwnFiles(),
            .. manifest.CommandSignaturesIn(folder),
        ];
        foreach (var file in release.Open(keys: null).Files)
        {
            var isOurs = manifest.Files.Contains(file.Name) || manifest.PackageSignatures.Contains(file.Name);
            if (isOurs && IsUnchanged(file))
                earlier.Add(file.Name);
        }
        return earlier;
    }

    private bool IsUnchanged(FileHash file) =>
        File.Exists(PathOf(file.Name)) && Sha256.OfFile(PathOf(file.Name)) == file.Sha256;
}
