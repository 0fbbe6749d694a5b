using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases;

/// <summary>What to build: a commit, the module within it, and the version to call it.</summary>
/// <param name="Module">The module's folder, from the repository's top.</param>
public sealed record ReleaseOrder(GitCheckout Checkout, GitCommit Commit, string Module, SemanticVersion Version)
{
    /// <summary>Patterns that replace the table's.</summary>
    public IReadOnlyList<string> Targets { get; init; } = [];
}
