using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Reports;

/// <summary>
/// A toolchain on this machine. Only a toolchain that goshim installed has a receipt and a last-use time.
/// </summary>
public sealed record ListedToolchain(Toolchain Toolchain, Receipt? Receipt, DateTimeOffset? LastUse)
{
    /// <summary>True if it is what runs in the working folder.</summary>
    public bool IsCurrent { get; init; }

    public bool IsDefault { get; init; }

    public Advice? Advice { get; init; }

    /// <summary>Set if it is in a home that cannot be written.</summary>
    public string? BaseHome { get; init; }

    /// <summary>The bytes that removing only this toolchain would free; null without a receipt.</summary>
    public long? Frees { get; init; }

    public string Source =>
        Toolchain.Kind switch
        {
            ToolchainKind.Linked => SourceBuild.Of(Toolchain) is null ? "link" : "git",
            ToolchainKind.System => "system",
            _ => Receipt?.Source ?? "unknown",
        };

    public ListedToolchain With(DiskUse use) =>
        Receipt is null || BaseHome is not null
            ? this
            : this with
            {
                Frees = use.FreedBy(Toolchain.Release!, Receipt.Size, gone: []),
            };
}

/// <param name="Status">supported, unsupported or prerelease.</param>
public sealed record ListedGoRelease(GoRelease Release, string Status, bool IsInstalled);

/// <summary>`goshim list`: the toolchains on this machine, and the releases that can be installed.</summary>
public sealed class Lister(
    ToolchainStore store,
    Locator locator,
    Selector selector,
    ToolchainResolver resolver,
    Advisor advisor,
    Lazy<RemoteServices> remote,
    IReporter reporter
)
{
    /// <summary>The installed toolchains, the linked toolchains and the system Go.</summary>
    /// <param name="filter">A series or a release; null for all.</param>
    public List<ListedToolchain> Local(Request? filter)
    {
        store.RefreshCommands();
        var current = Installed(() => resolver.DecideHere(Access.Local));
        var fallback = Installed(() => resolver.DecideExactly(selector.Default(), Access.Local));
        List<Toolchain?> toolchains = [.. store.Installed(), .. locator.Linked(), locator.FindSystem()];

        List<ListedToolchain> items = [];
        foreach (var toolchain in toolchains.OfType<Toolchain>().Where(toolchain => Matches(toolchain, filter)))
        {
            var asker = Array.Find([current, fallback], each => each?.Name == toolchain.Name);
            var (isCurrent, isDefault) = (toolchain.Name == current?.Name, toolchain.Name == fallback?.Name);
            var advice = advisor.On(toolchain.Release, asker?.Choice);
            items.Add(Describe(toolchain) with { IsCurrent = isCurrent, IsDefault = isDefault, Advice = advice });
        }
        return items;
    }

    /// <summary>What could be installed here, newest first.</summary>
    /// <param name="filter">A series or a release; null for the newest of each series.</param>
    /// <param name="all">True to list every release that the filter allows.</param>
    public List<ListedGoRelease> Remote(Request? filter, bool all)
    {
        var known = remote.Value.Catalog.Releases();
        var matching = known
            .Where(release => filter?.Allows(release) ?? true)
            .OrderDescending(GoRelease.Order)
            .ToList();
        if (filter is not null && matching.Count == 0)
            throw new GoShimException(
                $"there is no release of {filter} for {Platform.Current}",
                "`goshim list --remote` shows the series"
            );

        var support = new Support(known);
        var shown = all ? matching : Notable(matching, filter);
        return
        [
            .. shown.Select(release => new ListedGoRelease(
                release,
                support.Describe(release.Version),
                store.Find(release) is not null
            )),
        ];
    }

    private static IEnumerable<GoRelease> Notable(List<GoRelease> releases, Request? filter)
    {
        if (filter is null)
            return releases.GroupBy(release => release.SeriesRequest).Select(series => series.Key.Pick(series)!);
        var best = filter.Pick(releases);
        return releases.Where(release => !release.Version.IsPrerelease || release == best);
    }

    private static bool Matches(Toolchain toolchain, Request? filter) =>
        filter is null || (toolchain.Version is { } version && filter.Allows(new(version)));

    private ListedToolchain Describe(Toolchain toolchain) =>
        toolchain.Release is { } release
            ? new(toolchain, store.ReceiptOf(release), store.UsageOf(release).LastUse)
            {
                BaseHome = store.BaseHomeOf(release),
            }
            : new(toolchain, null, null);

    /// <summary>
    /// The resolution, if its toolchain is installed. A mistake in the folder's files is only a warning: the list is
    /// still shown, without that toolchain marked.
    /// </summary>
    private Resolution? Installed(Func<Decision> decide)
    {
        try
        {
            return decide().WinnerIfKnown() is { Toolchain: not null } resolution ? resolution : null;
        }
        catch (GoShimException error)
        {
            reporter.Warn(error.Message, error.Hint);
            return null;
        }
    }
}
