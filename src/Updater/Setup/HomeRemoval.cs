using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Updater.Setup;

/// <param name="ToRestore">The shell profiles, or the place in the registry, that have goshim's PATH entry.</param>
/// <param name="ToRemove">The files and folders that goshim made.</param>
public sealed record RemovalPlan(IReadOnlyList<string> ToRestore, IReadOnlyList<string> ToRemove);

/// <param name="OfUserPath">What was done outside the home.</param>
/// <param name="Kept">What is left in the home.</param>
public sealed record RemovalResult(RemovalPlan OfUserPath, IReadOnlyList<string> Kept);

/// <summary>Undoes the set-up, and deletes what goshim made in the home. The user's own files there stay.</summary>
public sealed class HomeRemoval(
    Home home,
    OwnFiles ownFiles,
    IUserPath userPath,
    ShimNames names,
    ToolchainStore store,
    Sweeper sweeper,
    ChangeSaver changes
)
{
    /// <summary>In the order in which they are cleared. The root has the state file, so it comes last.</summary>
    private string[] Folders =>
        [
            home.Toolchains,
            home.Builds,
            home.Tools,
            home.Receipts,
            home.Used,
            home.Downloads,
            home.Cache,
            home.TreeHeads,
            home.Launches,
            home.Wrapper,
            home.Bin,
            home.Locks,
            home.Root,
        ];

    /// <summary>Changes nothing. Throws if a toolchain is in use.</summary>
    public RemovalPlan Plan()
    {
        foreach (var root in ownFiles.TreesIn(home.Toolchains).Concat(ownFiles.TreesIn(home.Builds)))
            RunningPrograms.RequireUnused(root, Path.GetFileName(root));
        var ofUserPath = userPath.PlanRemoval();
        var inHome = Folders.SelectMany(ownFiles.In).Concat(Launchers());
        return ofUserPath with { ToRemove = [.. ofUserPath.ToRemove, .. inHome] };
    }

    public RemovalResult Run()
    {
        var ofUserPath = userPath.Remove();
        sweeper.Sweep();
        RemoveTrees();
        Launchers().ForEach(ShimLinks.Remove);
        foreach (var folder in Folders)
        {
            // A tree that is still here could not be removed, and may hold the user's changes.
            var holdsTrees = folder == home.Toolchains || folder == home.Builds || folder == home.Tools;
            foreach (var path in holdsTrees ? [] : ownFiles.In(folder))
                FileMoves.TryDelete(path);
            FileMoves.DeleteIfEmpty(folder);
        }
        return new(ofUserPath, [.. FileReader.Names(home.Root).Order(StringComparer.Ordinal)]);
    }

    /// <summary>Each is whole or absent, even if this is interrupted, and the user's changes in it are saved.</summary>
    private void RemoveTrees()
    {
        foreach (var name in ownFiles.TreesIn(home.Toolchains).Select(root => Path.GetFileName(root)))
        {
            using var held = store.Lock(name);
            store.Remove(GoRelease.FromName(name)!);
        }
        foreach (var root in ownFiles.TreesIn(home.Builds))
            FileMoves.Try(new AtomicFolder(root, Toolchain.GoWithinRoot, changes.Discard).Remove);
        foreach (var root in ownFiles.TreesIn(home.Tools))
            FileMoves.Try(new AtomicFolder(root, OwnFiles.ToolMarker, changes.Discard).Remove);
    }

    /// <summary>
    /// All are identified before any is deleted, and goshim itself comes last. On Windows, the links are recognised by
    /// comparing their size with goshim's.
    /// </summary>
    private List<string> Launchers() =>
        [.. names.Releases.All(), .. names.Links.Append(names.Program).Where(OwnFiles.IsLauncher)];
}
