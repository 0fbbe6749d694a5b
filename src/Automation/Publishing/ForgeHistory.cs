using GoShim.Automation.Releases;
using GoShim.Core;

namespace GoShim.Automation.Publishing;

/// <summary>
/// What a forge's copy of the repository has of the commit and the tag that a release was built from.
/// </summary>
/// <param name="TagCommit">The commit of the forge's tag; null if the forge has no tag of that name.</param>
internal sealed record ForgeHistory(Repository Repository, string? TagCommit, bool HasCommit)
{
    public bool HasTag => TagCommit is not null;

    /// <param name="findCommit">Asks the forge for the commit, which is needed only if it lacks the tag.</param>
    public static ForgeHistory Of(Repository repository, string? tagCommit, Func<bool> findCommit) =>
        new(repository, tagCommit, HasCommit: tagCommit is not null || findCommit());

    /// <summary>
    /// Throws unless publishing would put the release's files under the commit that they were built from.
    /// </summary>
    public void RequireMatches(ProductRelease release)
    {
        var tag = release.Tag.Name;
        if (TagCommit is not null && TagCommit != release.Commit.Hash)
            throw new GoShimException(
                $"the release was built from {release.Commit.ShortHash}, but on {Repository} the tag {tag} is "
                    + TagCommit[..Math.Min(7, TagCommit.Length)],
                "build it from that commit, or release a new version: Go's module proxy never forgets what a tag was"
            );
        if (!HasCommit)
            throw new GoShimException(
                $"{Repository} does not have the commit {release.Commit.ShortHash}, which the release was built from",
                $"run `{release.PushCommand}`"
            );
    }

    /// <summary>
    /// For a forge that makes a missing tag itself, and does not publish a draft when a tag is pushed.
    /// </summary>
    public void WarnIfTagIsNotPushed(ProductRelease release, IReporter reporter)
    {
        if (!HasTag && release.HasLocalTag)
            reporter.Warn(
                $"the tag {release.Tag.Name} is not pushed, so {Repository} makes its own, which yours may clash with",
                $"run `{release.PushCommand}` before you publish, or `git fetch --tags --force` afterwards"
            );
    }
}
