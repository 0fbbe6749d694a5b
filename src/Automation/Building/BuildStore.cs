using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Store;

namespace GoShim.Automation.Building;

/// <summary>
/// The toolchains that goshim built from source. Each build is a folder under builds/, and its name is a link to that
/// folder in the state file. One write therefore switches a name from one complete build to the next, and any version
/// of goshim can run the build as a linked toolchain.
/// </summary>
public sealed class BuildStore(Home home, StateFile state, Locator locator, ToolchainStore store)
{
    private const string LockKey = "builds";
    private const string Staging = ".staging";

    /// <returns>Null unless the name belongs to a toolchain that goshim built.</returns>
    public Toolchain? Find(string name) => All().FirstOrDefault(toolchain => toolchain.Name == name);

    public IEnumerable<Toolchain> All() =>
        locator.Linked().Where(toolchain => Paths.Same(Path.GetDirectoryName(toolchain.Root), home.Builds));

    public bool IsUsersLink(string name) => state.Get(StateTable.Links, name) is not null && Find(name) is null;

    public void Remove(string name)
    {
        using var held = Lock();
        state.Set(StateTable.Links, name, null);
        SweepUnlinked(keepRunning: false);
    }

    /// <summary>Removes the folders that an interrupted build or an upgrade left behind.</summary>
    public void Sweep()
    {
        using var held = Directory.Exists(home.Builds) ? FileLock.TryAcquire(home.LockFile(LockKey)) : null;
        if (held is not null)
            SweepUnlinked(keepRunning: true);
    }

    internal FileLock Lock() => store.Lock(LockKey);

    /// <summary>The caller holds the lock.</summary>
    internal string NewStaging()
    {
        SweepUnlinked(keepRunning: true);
        Mounts.RequirePrograms(Ownership.CreateFolder(home.Builds));
        return Ownership.CreateFolder(Path.Join(home.Builds, Staging));
    }

    /// <summary>The caller holds the lock.</summary>
    internal Toolchain Publish(string name, string staged, SourceBuild build)
    {
        var root = Path.Join(home.Builds, $"{name}@{build.ShortCommit}");
        build.WriteTo(staged);
        Ownership.HandOverTree(staged);
        FileMoves.Delete(root);
        FileMoves.Retrying(() => Directory.Move(staged, root));
        state.Set(StateTable.Links, name, root);
        SweepUnlinked(keepRunning: true);
        return Find(name)!;
    }

    private void SweepUnlinked(bool keepRunning)
    {
        state.Forget();
        var linked = All().Select(toolchain => toolchain.Root).ToList();
        var inUse = keepRunning ? RunningPrograms.PathsInUse() : [];
        foreach (var name in FileReader.Names(home.Builds).Where(name => name == Staging || name.Contains('@')))
        {
            var folder = Path.Join(home.Builds, name);
            if (!linked.Contains(folder) && (name == Staging || !RunningPrograms.AnyWithin(inUse, folder)))
                FileMoves.TryDelete(folder);
        }
    }
}
