using GoShim.Core.Installing;
using GoShim.Core.Processes;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Upkeep;

public enum Integrity
{
    Ok,
    Damaged,
    Repaired,

    /// <summary>A damaged tool that will be built again when it is next used.</summary>
    Removed,

    /// <summary>A tool that looks as if it can be run, and has no list of hashes to check.</summary>
    Unchecked,
}

/// <param name="Kind">toolchain or tool.</param>
public sealed record Verdict(string Kind, string Name, Integrity Integrity, IReadOnlyList<TreeProblem> Problems)
{
    public static Verdict On(string kind, string name, List<TreeProblem> problems) =>
        new(kind, name, problems.Count == 0 ? Integrity.Ok : Integrity.Damaged, problems);
}

/// <summary>Checks installed toolchains against their receipts, and installs the damaged ones again.</summary>
public sealed class Verifier(
    ToolchainStore store,
    HardLinks hardLinks,
    Confirmations confirmations,
    RequestInstaller installer,
    IReporter reporter
)
{
    public List<Verdict> Verify(IReadOnlyList<GoRelease> releases, bool repair, Batch batch)
    {
        var linkedFiles = repair ? hardLinks.Find() : [];
        return batch.Collect(releases, release =>
        {
            var verdict = Examine(release);
            if (repair && verdict is not null)
                batch.Try(() => verdict = Repair(release, verdict, linkedFiles.GetValueOrDefault(release)));
            return verdict;
        });
    }

    /// <returns>Null if another goshim removed the toolchain during the check.</returns>
    private Verdict? Examine(GoRelease release)
    {
        bool IsGone() => !Directory.Exists(store.At(release).Root);
        try
        {
            var verdict = Verdict.On(
                "toolchain",
                release.Name,
                [.. Forgery(release), .. TreeCheck.Differences(store, release)]
            );
            return verdict.Integrity == Integrity.Damaged && IsGone() ? null : verdict;
        }
        catch (DirectoryNotFoundException) when (IsGone())
        {
            return null;
        }
    }

    /// <summary>A toolchain that no source can confirm now is still good for the project that locked it.</summary>
    private List<TreeProblem> Forgery(GoRelease release)
    {
        if (confirmations.Seek(release, mayDownload: true) is not { } refusal)
            return [];
        if (refusal.IsContradicted)
            return [new(File: null, refusal.Message)];
        reporter.Warn(refusal.Message, "until one does, it runs only where a lock file has its hash");
        return [];
    }

    /// <param name="linkedFiles">Null if the toolchain has no hard links.</param>
    private Verdict Repair(GoRelease release, Verdict verdict, List<string>? linkedFiles)
    {
        // This comes first, because it works even if the download fails.
        if (linkedFiles is not null)
            hardLinks.Separate(release, linkedFiles);
        if (verdict.Integrity == Integrity.Damaged)
        {
            if (confirmations.Seek(release, mayDownload: true) is { IsContradicted: true })
                installer.ReplaceWithPublished(release);
            else
                installer.Repair(release);
            return verdict with { Integrity = Integrity.Repaired };
        }
        if (linkedFiles is null)
            return verdict;
        var problem = $"it shared {Wording.Count(linkedFiles.Count, "file")} with other toolchains through hard links";
        return verdict with { Integrity = Integrity.Repaired, Problems = [new(File: null, problem)] };
    }
}
