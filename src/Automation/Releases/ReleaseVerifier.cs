using GoShim.Core;
using GoShim.Core.Signing;
using GoShim.Core.Trust;

namespace GoShim.Automation.Releases;

/// <param name="Checksums">What the release claims to be.</param>
/// <param name="Problems">Empty if the release passed every check.</param>
public sealed record Verification(
    Checksums Checksums,
    IReadOnlyList<string> Problems,
    bool CheckedSignature,
    bool TriedRebuild
)
{
    public void RequireNoProblems(string path)
    {
        if (Problems.Count > 0)
            throw new GoShimException(
                $"{path} is not the release that it claims to be\n    {string.Join("\n    ", Problems)}",
                "do not use it until you know why"
            );
    }
}

/// <summary>Checks a release's signature and files and, if asked, that it can be reproduced.</summary>
public sealed class ReleaseVerifier(Lazy<Rebuilder> rebuilder, Lazy<Ed25519> ed25519, IReporter reporter)
{
    /// <param name="keys">
    /// The public keys that are trusted to sign the release; empty to skip the signature check.
    /// </param>
    public Verification Verify(string path, IReadOnlyList<string> keys, bool rebuild)
    {
        var folder = Manifest.FolderAt(path);
        var checksums = folder.Open(keys.Count == 0 ? null : new(keys, ed25519.Value));
        var problems = folder.Differences(checksums);
        var uncovered = string.Join(", ", folder.Uncovered());
        if (uncovered != "")
            reporter.Warn($"these are not part of the release, and were not checked: {uncovered}");
        if (rebuild && problems.Count == 0)
            problems = rebuilder.Value.Differences(path, checksums);
        return new(checksums, problems, CheckedSignature: keys.Count > 0, TriedRebuild: rebuild);
    }
}
