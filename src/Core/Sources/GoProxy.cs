namespace GoShim.Core.Sources;

/// <summary>Toolchains as modules, from GOPROXY or from Go's module cache. Neither is trusted: the hash comes from the lock or the checksum database.</summary>
public sealed class GoProxy(Engine engine)
{
    public const string SourceName = "goproxy";

    public IReadOnlyList<ProxyEntry> Entries => field ??= ProxyList.Parse(engine.Go["GOPROXY"]);

    public ChecksumDatabase Database => field ??= new(engine, Entries);

    /// <summary>Every toolchain that the first proxy to answer lists.</summary>
    public IReadOnlyList<(Release Release, Platform Platform)> List => field ??= ProxyList.First(Entries, entry =>
    {
        var address = entry.ForToolchains.Join($"{ToolchainModule.Name}/@v/list");
        var list = ToolchainModule.ParseList(engine.Fetcher.Get(address, Limits.ReleaseIndex)).ToList();
        return list.Count > 0 ? list : throw new SourceException(SourceFailure.Absent, $"{address} lists no toolchains");
    }, engine.Reporter);

    public IEnumerable<Release> Releases(Platform? platform) =>
        List.Where(entry => platform is null || entry.Platform == platform.For(entry.Release.Version)).Select(entry => entry.Release).Distinct();

    public T Serve<T>(Wanted wanted, Func<Offer, T> use)
    {
        var version = ToolchainModule.VersionOf(wanted.Release, wanted.Platform);
        var file = $"{ToolchainModule.Name}/@v/{version}.zip";
        var cached = engine.Go.ModuleCache is { } cache && Path.Join(cache, "cache", "download", file) is var path && File.Exists(path) ? Address.Parse(path) : null;

        (string H1, string VouchedBy)? vouch = null;
        T From(Address location)
        {
            vouch ??= Vouch(wanted, version);
            return use(new(SourceName, location, vouch.Value.VouchedBy) { H1 = vouch.Value.H1, ModulePrefix = $"{ToolchainModule.Name}@{version}/" });
        }

        // Asked before any proxy is, so that the database's refusal is not taken for one proxy's.
        if (cached is not null || Entries.Count > 0)
            vouch = Vouch(wanted, version);
        try
        {
            if (cached is not null)
                return From(cached);
        }
        catch (SourceException failure) when (Entries.Count > 0)
        {
            engine.Reporter.Warn(failure.Message, "that copy is Go's, and is left where it is; goshim will download its own");
        }
        return ProxyList.First(Entries, entry => From(entry.ForToolchains.Join(file)), engine.Reporter);
    }

    private (string H1, string VouchedBy) Vouch(Wanted wanted, string version) => wanted.Known is { H1: { } locked } known
        ? (locked, known.Place)
        : (Database.Lookup(ToolchainModule.Name, version) ?? throw new SourceException(SourceFailure.Absent, $"the checksum database {Database.Name} knows no {wanted.Release} for {wanted.Platform}"),
            $"the checksum database {Database.Name}");
}
