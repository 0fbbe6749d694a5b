using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;
using GoShim.Core.Upkeep;

namespace GoShim.Automation.Tools;

/// <summary>The part of `gc` and of `verify` that covers the tools in the cache.</summary>
public sealed class ToolUpkeep(Home home, OwnFiles ownFiles, ChangeSaver changes, TrackedEnvironment environment)
{
    public List<Garbage> Collect(UnusedCutoff cutoff, bool dryRun) =>
        [.. ownFiles.TreesIn(home.Tools).Select(folder => Collect(folder, cutoff, dryRun)).OfType<Garbage>()];

    /// <summary>
    /// A repair only removes a damaged tool, and its next use builds it again. To build it here could run a
    /// repository's commands that the user has not asked for.
    /// </summary>
    public List<Verdict> Verify(bool repair, Batch batch) =>
        batch.Collect(ownFiles.TreesIn(home.Tools), folder => Verify(folder, repair));

    /// <returns>True if the tool's files had changed, so that it must be built again.</returns>
    public bool RemoveIfDamaged(BuiltTool tool)
    {
        var folder = Paths.Upwards(tool.Program).FirstOrDefault(path => Path.GetDirectoryName(path) == home.Tools);
        return folder is not null && Verify(folder, repair: true)?.Integrity == Integrity.Removed;
    }

    /// <returns>Null while another goshim is building the tool.</returns>
    private FileLock? TryLock(string folder) =>
        FileLock.TryAcquire(home.LockFile(Sweeper.LockKeyOfTool(Path.GetFileName(folder))));

    private string TitleOf(string folder) => ToolEntry.In(folder, environment)?.Title ?? Path.GetFileName(folder);

    /// <returns>Null if the tool is in use, or is being built.</returns>
    private Garbage? Collect(string folder, UnusedCutoff cutoff, bool dryRun)
    {
        using var held = TryLock(folder);
        var lastUse = ToolFolder.UsageOf(folder).LastUse ?? Directory.GetLastWriteTimeUtc(folder);
        if (held is null || !Directory.Exists(folder) || !cutoff.IsUnused(folder, lastUse))
            return null;
        var garbage = new Garbage("tool", TitleOf(folder), FileMoves.SizeOf(folder));
        if (!dryRun)
            Remove(folder);
        return garbage;
    }

    /// <returns>Null if another goshim is building or removing the tool.</returns>
    private Verdict? Verify(string folder, bool repair)
    {
        using var held = repair ? TryLock(folder) : null;
        var verdict = Verdict.On("tool", TitleOf(folder), ProblemsOf(folder));
        if ((repair && held is null) || !Directory.Exists(folder))
            return null;
        if (verdict.Integrity == Integrity.Ok && TreeHashes.RecordedIn(folder) is null)
            return verdict with { Integrity = Integrity.Unchecked };
        if (!repair || verdict.Integrity == Integrity.Ok)
            return verdict;
        Remove(folder);
        return verdict with { Integrity = Integrity.Removed };
    }

    /// <summary>An added file is no damage, because a tool may write into its own folder.</summary>
    private List<TreeProblem> ProblemsOf(string folder)
    {
        if (ToolEntry.In(folder, environment) is not { } entry)
            return [new(OwnFiles.ToolMarker, "is damaged")];
        if (ToolFolder.FaultOf(Path.Join(folder, entry.Program)) is { } fault)
            return [new(entry.Program, fault)];
        return TreeCheck.Damage(folder, TreeHashes.RecordedIn(folder) ?? []);
    }

    private void Remove(string folder) => ToolFolder.At(folder, changes).Remove();
}
