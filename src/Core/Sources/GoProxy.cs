using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// Toolchains as modules, from GOPROXY or from Go's module cache. Neither is trusted: the hash comes from the lock or
/// the checksum database.
/// </summary>
public sealed class GoProxy(Engine engine)
{
    public const string SourceName = "goproxy";

    public IReadOnlyList<ProxyEntry> Entries => field ??= ProxyList.Parse(engine.Go["GOPROXY"]);

    public ChecksumDatabase Database => field ??= new(engine, Entries);

    /// <summary>Every toolchain that the first proxy to answer lists.</summary>
    public IReadOnlyList<(Release Release, Platform Platform)> List =>
        field ??= ProxyList.First(
            Entries,
            entry =>
            {
                var address = entry.ForToolchains.Join($"{ToolchainModule.Name}/@v/list");
                var list = ToolchainModule.ParseList(engine.Fetcher.Get(address, Limits.ReleaseIndex)).ToList();
                return list.Count > 0 ? list : throw SourceException.Absent($"{address} lists no toolchains");
            },
            engine.Reporter
        );

    public IEnumerable<Release> Releases(Platform? platform) =>
        List.Where(entry => platform is null || entry.Platform == platform.For(entry.Release.Version))
            .Select(entry => entry.Release)
            .Distinct();

    /// <summary>The zip that the real `go` has downloaded, if it has.</summary>
    public Address? InModuleCache(Wanted wanted) =>
        engine.Go.ModuleCache is { } cache
        && Path.Join(cache, "cache", "download", ZipPath(wanted)) is var path
        && File.Exists(path)
            ? Address.Parse(path)
            : null;

    public T Serve<T>(Wanted wanted, Func<Offer, T> use)
    {
        // Asked before any proxy is, so that the database's refusal is not taken for one proxy's.
        var offer = Entries is [var first, ..] ? OfferAt(first.ForToolchains, wanted) : null;
        return ProxyList.First(
            Entries,
            entry => use(offer! with { Location = entry.ForToolchains.Join(ZipPath(wanted)) }),
            engine.Reporter
        );
    }

    public Offer OfferAt(Address location, Wanted wanted)
    {
        var version = ToolchainModule.VersionOf(wanted.Release, wanted.Platform);
        var h1 = wanted.Known?.H1
            ?? Database.Lookup(ToolchainModule.Name, version)
            ?? throw SourceException.Absent(
                $"the checksum database {Database.Name} knows no {wanted.Release} for {wanted.Platform}"
            );
        var vouchedBy = wanted.Known?.H1 is null ? $"the checksum database {Database.Name}" : wanted.Known.Place;
        return new(SourceName, location, vouchedBy) { H1 = h1, ModulePrefix = $"{ToolchainModule.Name}@{version}/" };
    }

    private static string ZipPath(Wanted wanted) =>
        $"{ToolchainModule.Name}/@v/{ToolchainModule.VersionOf(wanted.Release, wanted.Platform)}.zip";
}
