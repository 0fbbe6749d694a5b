using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// The sources, in the user's order. One that is absent, unreachable or caught lying passes to the next.
/// </summary>
public sealed class SourceSet(Engine engine)
{
    public const string MirrorName = "mirror",
        OriginName = "origin";
    private readonly Settings settings = engine.Settings;

    public Origin Origin =>
        field ??= new(settings.AddressOf(Setting.Origin), engine.Fetcher, engine.Home, engine.Reporter);
    public GoProxy GoProxy => field ??= new(engine);
    public IEnumerable<Address> Mirrors => settings[Setting.Mirror].Items.Select(Address.Parse);
    private MicrosoftOrigin Microsoft => field ??= new(settings.AddressOf(Setting.MicrosoftOrigin), engine.Fetcher);

    /// <summary>
    /// Whichever of the origin and the proxy the user chose comes first, and an origin alone means that they want no
    /// proxy.
    /// </summary>
    public IReadOnlyList<string> Order =>
        settings[Setting.Sources].Items is { Count: > 0 } chosen
            ? [.. chosen.Distinct()]
            : (settings[Setting.Origin].Source != SettingSource.Default, engine.Go["GOPROXY"] is not null) switch
            {
                (true, false) => [MirrorName, OriginName],
                (false, true) => [MirrorName, GoProxy.SourceName, OriginName],
                _ => [MirrorName, OriginName, GoProxy.SourceName],
            };

    /// <summary>
    /// The sources that can say which releases exist. A mirror cannot, and leans on the origin's index.
    /// </summary>
    private IEnumerable<string> Listers =>
        Order
            .Where(name => name != MirrorName)
            .Concat(Order.Contains(MirrorName) && Mirrors.Any() ? [OriginName] : [])
            .Distinct();

    /// <summary>The release that a request means today.</summary>
    public Release Newest(Request request, string? askedBy, Platform? platform = null) =>
        request.Fixed ?? Listed(request, askedBy, platform ?? Platform.Current);

    /// <summary>Every release for this platform, from the first source that can list them.</summary>
    public List<Release> Releases() =>
        TryInTurn(
            Listers.Select(name => new Func<List<Release>>(() =>
                [.. name == OriginName ? Origin.Full.Releases(Platform.Current) : GoProxy.Releases(Platform.Current)]
            )),
            failures => NotFound.Summarize("cannot list Go's releases", failures)
        );

    /// <summary>Like <see cref="Newest"/>, but an exact release must be one that a source knows.</summary>
    public Release RequireExists(Request request, string? askedBy) =>
        Listed(request, askedBy, request.Fixed is null ? Platform.Current : null);

    /// <summary>Hands offers to <paramref name="use"/> until one is good.</summary>
    /// <param name="wanted">The archive.</param>
    /// <param name="use">Throws a <see cref="SourceException"/> to pass to the next.</param>
    /// <param name="modules">False if only the download page's own archive will do.</param>
    public T FirstThatServes<T>(Wanted wanted, Func<Offer, T> use, bool modules = true)
        where T : class
    {
        List<(bool IsModule, Func<T> Run)> Attempts(string source) =>
            source switch
            {
                MirrorName =>
                [
                    .. Mirrors.Select(mirror => (false, new Func<T>(() => use(MirrorOffer(mirror, wanted))))),
                ],
                OriginName => [(false, () => use(OriginOffer(wanted)))],
                _ => modules ? [(true, () => GoProxy.Serve(wanted, use))] : [],
            };
        var attempts = wanted.Release.IsMicrosoft
            ? [(false, () => use(Microsoft.OfferFor(wanted)))]
            : Order.SelectMany(Attempts).ToList();
        if (attempts.Exists(attempt => attempt.IsModule) && GoProxy.InModuleCache(wanted) is { } cached)
            attempts.Insert(0, (true, () => use(GoProxy.OfferAt(cached, wanted))));

        List<SourceException> failures = [];
        return TryInTurn(CheckableFirst(attempts, wanted.Known, failures), _ => Explain(wanted, failures), failures);
    }

    /// <summary>The SHA-256 of the release's archive for each platform.</summary>
    public Dictionary<string, string> ArchiveHashes(Release release)
    {
        if (release.IsMicrosoft)
            return Microsoft.Hashes(release);
        var files = !Listers.Contains(OriginName)
            ? null
            : Origin.Query(index =>
                index.Files.Where(file => file.Release == release && file.IsVerifiable).ToList() is { Count: > 0 } found
                    ? found
                    : null
            );
        return files
            ?.DistinctBy(file => file.Platform)
            .ToDictionary(file => file.Platform.ToString(), file => file.Sha256)
            ?? [];
    }

    /// <summary>The h1 of the release's module for each of these platforms, or each that the proxy lists.</summary>
    public Dictionary<string, string> ModuleHashes(Release release, IReadOnlyCollection<string> platforms)
    {
        // With an origin of their own and no word of a proxy or a database, the user expects no call to either.
        if (
            release.IsMicrosoft
            || !(Order.Contains(GoProxy.SourceName) || engine.Go["GOSUMDB"] is not null)
            || GoProxy.Database.IsOff
        )
            return [];
        var wanted =
            platforms.Count > 0
                ? platforms.Select(Platform.TryParse).OfType<Platform>()
                : GoProxy.List.Where(entry => entry.Release == release).Select(entry => entry.Platform);
        return wanted
            .Distinct()
            .Select(platform =>
                (
                    platform,
                    h1: GoProxy.Database.Lookup(ToolchainModule.Name, ToolchainModule.VersionOf(release, platform))
                )
            )
            .Where(pair => pair.h1 is not null)
            .ToDictionary(pair => pair.platform.ToString(), pair => pair.h1!);
    }

    public SourceException Explain(Wanted wanted, List<SourceException> failures) =>
        Explain(wanted.Release.Request, wanted.Platform, wanted.AskedBy, failures);

    /// <summary>What the first source that lists an answer gives, for one platform or for any.</summary>
    private Release Listed(Request request, string? askedBy, Platform? platform)
    {
        Func<Release?> Ask(string name) =>
            name == OriginName
                ? () => Origin.Query(index => request.Pick(index.Releases(platform)))
                : () => request.Pick(GoProxy.Releases(platform));
        var attempts = request is MicrosoftRequest microsoft
            ? [() => Microsoft.Resolve(microsoft)]
            : Listers.Select(Ask);
        return TryInTurn(attempts, failures => Explain(request, platform ?? Platform.Current, askedBy, failures));
    }

    private SourceException Explain(
        Request request,
        Platform platform,
        string? askedBy,
        List<SourceException> failures
    ) =>
        new NotFound(request, platform, askedBy, Lister()).Explain(
            failures,
            request is MicrosoftRequest ? null : KnownReleases(failures)
        );

    /// <summary>Whose list a suggestion comes from, unless it is go.dev's, which has everything.</summary>
    private string? Lister() =>
        Origin.Loaded is null ? "the module proxy"
        : settings[Setting.Origin].Source == SettingSource.Default ? null
        : $"{Origin.Address}";

    /// <summary>What the sources list, if one that answered can say.</summary>
    private List<(Release, Platform)>? KnownReleases(List<SourceException> failures)
    {
        if (Origin.Loaded is { } index)
            return [.. index.Files.Select(file => (file.Release, file.Platform))];
        try
        {
            return
                Order.Contains(GoProxy.SourceName) && failures.Exists(failure => failure.Kind == SourceFailure.Absent)
                ? [.. GoProxy.List]
                : null;
        }
        catch (SourceException)
        {
            return null;
        }
    }

    private Offer OriginOffer(Wanted wanted)
    {
        var file = Origin.FileFor(wanted);
        var vouchedBy =
            $"the index of {Origin.Address}{(wanted.Known?.Sha256 is null ? "" : $" and {wanted.Known.Place}")}";
        return new(OriginName, Origin.Address.Join(file.FileName), vouchedBy)
        {
            Sha256 = file.Sha256,
            Size = file.Size,
        };
    }

    private Offer MirrorOffer(Address mirror, Wanted wanted)
    {
        if (wanted.Known is { Sha256: { } locked } known)
            return new(MirrorName, mirror.Join(wanted.Platform.ArchiveName(wanted.Release.Version)), known.Place)
            {
                Sha256 = locked,
            };
        var offer = OriginOffer(wanted);
        return offer with { Source = MirrorName, Location = mirror.Join(offer.Location.FileName) };
    }

    /// <summary>
    /// A lock may have only an archive's hash or only a module's. A source of the other kind is a last resort, and
    /// no way round the lock: it is not used when `locked` is on, nor once a check has failed.
    /// </summary>
    private IEnumerable<Func<T>> CheckableFirst<T>(
        List<(bool IsModule, Func<T> Run)> attempts,
        KnownHashes? known,
        List<SourceException> failures
    )
    {
        var byCheckable = attempts.ToLookup(
            attempt => known is null || (attempt.IsModule ? known.H1 : known.Sha256) is not null,
            attempt => attempt.Run
        );
        foreach (var attempt in byCheckable[true])
            yield return attempt;
        if (!byCheckable[false].Any() || failures.Exists(failure => failure.Kind == SourceFailure.Rejected))
            yield break;

        var gap =
            $"{known!.Place} has no {(known.H1 is null ? "h1: to check a module" : "SHA-256 to check an archive")} with";
        if (settings.IsOn(Setting.Locked))
        {
            failures.Add(
                new(
                    SourceFailure.Unreachable,
                    $"{gap}, and {settings.Describe(Setting.Locked)} is on",
                    "run `goshim lock` where the origin and the checksum database can both be reached"
                )
            );
            yield break;
        }
        engine.Reporter.Warn($"{gap}, so the source's own check must do");
        foreach (var attempt in byCheckable[false])
            yield return attempt;
    }

    /// <summary>
    /// A failed check is reported at once when another source follows it, and is the error when none does.
    /// </summary>
    private T TryInTurn<T>(
        IEnumerable<Func<T?>> attempts,
        Func<List<SourceException>, SourceException> explain,
        List<SourceException>? failures = null
    )
        where T : class
    {
        failures ??= [];
        foreach (var attempt in attempts)
        {
            if (failures is [.., { Kind: SourceFailure.Rejected } caught])
            {
                engine.Reporter.Warn(caught.Message, "trying the next source");
                failures[^1] = new(SourceFailure.Rejected, caught.Message.Split('\n')[0], caught.Hint);
            }
            try
            {
                if (attempt() is { } result)
                    return result;
                failures.Add(new(SourceFailure.Absent, "no such release is listed"));
            }
            catch (SourceException failure)
            {
                failures.Add(failure);
            }
        }
        throw explain(failures);
    }
}
