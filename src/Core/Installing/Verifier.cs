using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

public enum Soundness
{
    Ok,
    Damaged,
    Repaired,
}

public sealed record Verdict(Release Release, Soundness Soundness, IReadOnlyList<string> Problems);

/// <summary>Checks installed toolchains against their receipts, and installs the damaged ones again.</summary>
public sealed class Verifier(
    ToolchainStore store,
    Installer installer,
    ArchiveInstaller archives,
    FolderLock folderLock
)
{
    public List<Verdict> Verify(IReadOnlyList<Release> releases, bool repair, Batch batch)
    {
        var verdicts = batch.Collect(releases, Examine);
        var problems = verdicts.SelectMany(verdict => verdict.Problems).ToHashSet();
        if (!repair || problems.Count == 0)
            return verdicts;

        // One edit to a shared file damages every toolchain that has it.
        var unasked = store.Folders().Except(releases).Where(release => store.ReceiptOf(release) is not null);
        var others = batch.Collect(unasked, Examine);
        verdicts.AddRange(others.Where(verdict => problems.Overlaps(verdict.Problems)));
        return verdicts.ConvertAll(verdict => TryRepair(verdict, batch));
    }

    private Verdict TryRepair(Verdict verdict, Batch batch)
    {
        var outcome = verdict;
        if (verdict.Soundness == Soundness.Damaged)
            batch.Try(() => outcome = Repair(verdict));
        return outcome;
    }

    /// <returns>Null if another goshim was replacing or removing it just then.</returns>
    private Verdict? Examine(Release release)
    {
        var problems = TreeCheck.Differences(store, release);
        if (problems.Count == 0)
            return new(release, Soundness.Ok, problems);
        return Directory.Exists(store.At(release).Root) ? new(release, Soundness.Damaged, problems) : null;
    }

    /// <summary>Installs the bytes that the receipt names. The old tree stays until the new one is whole.</summary>
    private Verdict Repair(Verdict verdict)
    {
        var release = verdict.Release;
        var receipt = store.ReceiptOf(release);
        if (receipt is { Source: ArchiveInstaller.Source, Sha256: { } sha256 })
            archives.Install(new(receipt.Location, sha256), replace: true);
        else
            installer.Install(
                release,
                new()
                {
                    Replace = true,
                    TryOut = true,
                    Known = HashesOf(release, receipt),
                }
            );
        return verdict with { Soundness = Soundness.Repaired };
    }

    private KnownHashes? HashesOf(Release release, Receipt? receipt) =>
        receipt is null
            ? folderLock.Holding(release)?.HashesHere
            : new(receipt.Sha256, receipt.H1, "its earlier receipt");
}
