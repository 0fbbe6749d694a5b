using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Reports;

/// <summary>A toolchain that is on this machine, or that can be installed.</summary>
/// <param name="Size">The size on disk if the toolchain is installed, else the download size; 0 when unknown.</param>
/// <param name="State">Such as "supported, installed, default".</param>
public sealed record ReleaseInfo(Request Request, string Name, long Size, string State, bool IsPresent);

/// <summary>All that is known of one release.</summary>
/// <param name="Status">supported, unsupported or prerelease; null if no source could be asked.</param>
/// <param name="Size">The download size for this platform; 0 when unknown.</param>
public sealed record ReleaseFacts(
    GoRelease Release,
    string? Status,
    long Size,
    IReadOnlyList<Platform> Platforms,
    IReadOnlyList<GoRelease> NewerPatches
)
{
    /// <summary>Null unless it is installed.</summary>
    public Toolchain? Toolchain { get; init; }

    public Receipt? Receipt { get; init; }

    /// <summary>
    /// The URL of the release notes. A series has its own page, and a patch has a paragraph in the release history.
    /// </summary>
    public string Notes =>
        Release.Version.IsPrerelease || Release.Version == Release.Version.Series.FirstRelease
            ? $"https://go.dev/doc/go{Release.Version.Series}"
            : $"https://go.dev/doc/devel/release#{Release.Version.Name}";
}

/// <summary>
/// `goshim info` and the picker: combines the releases that the sources list with the toolchains on this machine. If no
/// source is reachable, only the local toolchains are known.
/// </summary>
public sealed class ReleaseInfoProvider(
    Catalog catalog,
    Lister lister,
    ToolchainStore store,
    Locator locator,
    IReporter reporter
)
{
    /// <summary>What `uninstall` can remove.</summary>
    public List<ReleaseInfo> Installed() =>
        [
            .. lister
                .Local(filter: null)
                .Where(item => item.Source is not ("link" or "system"))
                .Select(item => ItemOf(item, status: null)),
        ];

    /// <summary>The releases, newest first, followed by the toolchains that are not releases, such as links.</summary>
    public List<ReleaseInfo> All()
    {
        var present = lister.Local(filter: null);
        var listings = ListingsIfReachable(isOptional: present.Count > 0)
            ?.Where(listing => listing.Build.Suits(Platform.Current))
            .ToList()
            ?? [];
        var support = new Support(listings.Select(listing => listing.Build.Release));
        ReleaseInfo ItemFor(GoRelease release)
        {
            var status = listings.Count == 0 ? null : support.Describe(release.Version);
            if (present.Find(item => item.Toolchain.Release == release) is { } installed)
                return ItemOf(installed, status);
            return new(
                release.Request,
                release.Name,
                listings.Find(listing => listing.Build.Release == release)!.Size,
                status!,
                IsPresent: false
            );
        }

        var releases = listings
            .Select(listing => listing.Build.Release)
            .Union(present.Select(item => item.Toolchain.Release).OfType<GoRelease>());
        var others = present.Where(item => item.Toolchain.Release is null).Select(item => ItemOf(item, status: null));
        return [.. releases.OrderDescending(GoRelease.Order).Select(ItemFor), .. others];
    }

    /// <summary>
    /// Describes the release that a request means. A non-exact request, such as `1.24`, means its newest release or, if
    /// no source is reachable, the installed release that it resolves to.
    /// </summary>
    public ReleaseFacts Describe(Request request)
    {
        if (request.IsForeign)
            throw new GoShimException(
                $"{request} is not a release of Go",
                $"`GOSHIM_TOOLCHAIN={request} goshim why` shows what is known of it"
            );
        var installed = locator.Find(request)?.Release;
        var listings = ListingsIfReachable(isOptional: installed is not null);
        var isSettled = listings is null || (installed is not null && request.Fixed is not null);
        var release = isSettled ? installed! : catalog.RequireExists(request);

        var own = listings?.Where(listing => listing.Build.Release == release).ToList() ?? [];
        var all = listings?.Select(listing => listing.Build.Release).Distinct().ToList();
        var newer = all?.Where(other =>
            other.Version.Series == release.Version.Series
            && other.Version > release.Version
            && !other.Version.IsPrerelease
        );
        var status = all is null ? null : new Support(all).Describe(release.Version);
        var size = own.Find(listing => listing.Build.Suits(Platform.Current))?.Size ?? 0;
        var platforms = own.Select(listing => listing.Build.Platform)
            .Distinct()
            .OrderBy(platform => $"{platform}", StringComparer.Ordinal);
        var toolchain = store.Find(release);
        return new(release, status, size, [.. platforms], [.. newer?.Order(GoRelease.Order).ToList() ?? []])
        {
            Toolchain = toolchain,
            Receipt = toolchain is null ? null : store.ReceiptOf(release),
        };
    }

    private static ReleaseInfo ItemOf(ListedToolchain item, string? status)
    {
        string?[] states =
        [
            status,
            item.Toolchain.Release is null ? item.Source : "installed",
            item.IsDefault ? "default" : null,
            item.IsCurrent ? "this folder" : null,
        ];
        return new(
            item.Toolchain.Request,
            item.Toolchain.Name,
            item.Receipt?.Size ?? 0,
            string.Join(", ", states.OfType<string>()),
            IsPresent: true
        );
    }

    private IReadOnlyList<Listing>? ListingsIfReachable(bool isOptional)
    {
        try
        {
            return catalog.Listings();
        }
        catch (SourceException failure) when (isOptional && failure.Kind == SourceFailure.Unreachable)
        {
            reporter.Warn($"showing only what is on this machine: {failure.Cause}");
            return null;
        }
    }
}
