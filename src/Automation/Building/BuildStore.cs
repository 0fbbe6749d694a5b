using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;

namespace GoShim.Automation.Building;

/// <summary>
/// The toolchains that goshim built from source. Each build is a folder under builds/, and its name is a link to that
/// folder in the state file. One write therefore switches a name from one complete build to the next.
/// </summary>
public sealed class BuildStore(
    Home home,
    OwnFiles ownFiles,
    StateFile state,
    Locator locator,
    ToolchainStore store,
    ChangeSaver changes
)
{
    /// <returns>Null unless the name belongs to a toolchain that goshim built.</returns>
    public Toolchain? Find(string name) => All().FirstOrDefault(toolchain => toolchain.Name == name);

    public IEnumerable<Toolchain> All() => locator.Linked().Where(toolchain => ownFiles.IsBuildOrWas(toolchain.Root));

    public bool IsUsersLink(string name) => state.Get(StateTable.Links, name) is not null && Find(name) is null;

    public void Remove(Toolchain build)
    {
        using var held = Lock();
        state.Set(StateTable.Links, build.Name, null);
        RemoveIfUnlinked(build.Root);
    }

    /// <summary>Removes the builds that have lost their name, as one does that is running during an upgrade.</summary>
    public List<Garbage> Collect(bool dryRun)
    {
        using var held = Directory.Exists(home.Builds) ? FileLock.TryAcquire(home.LockFile(OwnFiles.BuildsKey)) : null;
        if (held is null)
            return [];
        List<Garbage> garbage = [];
        foreach (var root in ownFiles.TreesIn(home.Builds).Where(IsUnused))
        {
            garbage.Add(new("build", Path.GetFileName(root), FileMoves.SizeOf(root)));
            if (!dryRun)
                RemoveIfUnlinked(root);
        }
        return garbage;
    }

    internal FileLock Lock() => store.Lock(OwnFiles.BuildsKey);

    /// <summary>The caller holds the lock.</summary>
    internal StagingFolder NewStaging() => new(home.Builds, OwnFiles.BuildsKey);

    /// <summary>The caller holds the lock.</summary>
    internal Toolchain Publish(string name, StagingFolder staging, SourceBuild build)
    {
        var root = Path.Join(home.Builds, $"{name}@{build.ShortCommit}");
        TreeHashes.Record(staging.Root);
        build.WriteTo(staging.Root);
        Ownership.HandOverTree(staging.Root);
        staging.Publish(staging.Root, FolderAt(root));

        var earlier = Find(name)?.Root;
        state.Set(StateTable.Links, name, root);
        if (earlier is not null && IsUnused(earlier))
            FileMoves.Try(() => RemoveIfUnlinked(earlier));
        return Find(name)!;
    }

    private AtomicFolder FolderAt(string root) => new(root, Toolchain.GoWithinRoot, changes.Discard);

    private bool IsLinked(string root)
    {
        state.Forget();
        var real = FileReader.RealPath(root);
        return locator.Linked().Any(toolchain => Paths.Same(FileReader.RealPath(toolchain.Root), real));
    }

    private bool IsUnused(string root) =>
        !IsLinked(root) && RunningPrograms.UserOf(root, RunningPrograms.All()) is null;

    private void RemoveIfUnlinked(string root)
    {
        if (ownFiles.Contains(root) && !IsLinked(root))
            FolderAt(root).Remove();
    }
}
