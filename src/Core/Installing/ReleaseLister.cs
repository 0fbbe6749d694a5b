using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <param name="Status">supported, unsupported or prerelease.</param>
public sealed record ListedRelease(Release Release, string Status, bool IsInstalled);

/// <summary>What could be installed here, newest first.</summary>
public sealed class ReleaseLister(Catalog catalog, ToolchainStore store)
{
    /// <param name="filter">A series or a release; null for the newest of each series.</param>
    /// <param name="all">Leave out no release that the filter allows.</param>
    public List<ListedRelease> List(Request? filter, bool all)
    {
        var known = catalog.Releases();
        var matching = known.Where(release => filter?.Allows(release) ?? true).OrderDescending(Release.Order).ToList();
        if (filter is not null && matching.Count == 0)
            throw new GoShimException(
                $"there is no release of {filter} for {Platform.Current}",
                "`goshim list --remote` shows the series"
            );

        var support = new Support(known);
        var shown = all ? matching : Notable(matching, filter);
        return
        [
            .. shown.Select(release => new ListedRelease(
                release,
                support.Describe(release.Version),
                store.Find(release) is not null
            )),
        ];
    }

    private static IEnumerable<Release> Notable(List<Release> releases, Request? filter)
    {
        if (filter is null)
            return releases.GroupBy(release => release.SeriesRequest).Select(series => series.Key.Pick(series)!);
        var best = filter.Pick(releases);
        return releases.Where(release => !release.Version.IsPrerelease || release == best);
    }
}
