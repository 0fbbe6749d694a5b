using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

public enum Integrity
{
    Ok,
    Damaged,
    Repaired,
}

public sealed record Verdict(GoRelease Release, Integrity Integrity, IReadOnlyList<TreeProblem> Problems);

/// <summary>Checks installed toolchains against their receipts, and installs the damaged ones again.</summary>
public sealed class Verifier(ToolchainStore store, RequestInstaller installer)
{
    public List<Verdict> Verify(IReadOnlyList<GoRelease> releases, bool repair, Batch batch)
    {
        var verdicts = batch.Collect(releases, Examine);
        if (!repair)
            return verdicts;

        // One edit to a shared file damages every toolchain that has it.
        var unasked = store.Folders().Except(releases).Where(release => store.ReceiptOf(release) is not null);
        var touched = unasked.Where(release => verdicts.Exists(verdict => SharesDamage(release, verdict))).ToList();
        verdicts.AddRange(batch.Collect(touched, Examine));
        return verdicts.ConvertAll(verdict => TryRepair(verdict, batch));
    }

    /// <summary>
    /// True if the release has a hard link to one of the damaged files. Changes to a separate copy do not count,
    /// because the user did not ask to repair that toolchain.
    /// </summary>
    private bool SharesDamage(GoRelease release, Verdict verdict)
    {
        FileIdentity? IdentityIn(GoRelease holder, string name) =>
            FileStatus.Of(Path.Join(store.At(holder).Root, name))?.Identity;

        var names = verdict.Problems.Select(problem => problem.File).OfType<string>();
        return names.Any(name => IdentityIn(release, name) is { } own && own == IdentityIn(verdict.Release, name));
    }

    private Verdict TryRepair(Verdict verdict, Batch batch)
    {
        var outcome = verdict;
        if (verdict.Integrity == Integrity.Damaged)
            batch.Try(() => outcome = Repair(verdict));
        return outcome;
    }

    /// <returns>Null if another goshim was replacing or removing the toolchain during the check.</returns>
    private Verdict? Examine(GoRelease release)
    {
        bool IsGone() => !Directory.Exists(store.At(release).Root);
        try
        {
            var problems = TreeCheck.Differences(store, release);
            if (problems.Count == 0)
                return new(release, Integrity.Ok, problems);
            return IsGone() ? null : new(release, Integrity.Damaged, problems);
        }
        catch (DirectoryNotFoundException) when (IsGone())
        {
            return null;
        }
    }

    private Verdict Repair(Verdict verdict)
    {
        installer.Repair(verdict.Release);
        return verdict with { Integrity = Integrity.Repaired };
    }
}
