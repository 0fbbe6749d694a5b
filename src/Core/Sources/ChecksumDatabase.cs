using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Trust;

namespace GoShim.Core.Sources;

/// <summary>The checksum database that GOSUMDB names, reached the way Go reaches it.</summary>
public sealed class ChecksumDatabase(Engine engine, IReadOnlyList<ProxyEntry> proxies)
{
    private const string OfficialName = "sum.golang.org",
        ChinaAlias = "sum.golang.google.cn";
    private readonly GoValue? setting = engine.Go["GOSUMDB"];
    private readonly Dictionary<Address, byte[]?> tiles = [];

    public bool IsOff => setting?.Text.Trim() == "off";

    public string Name => Configured.Key.Name;

    private Address Base => field ??= Configured.Url ?? ThroughProxy() ?? Address.Parse("https://" + Name);

    private (SumDbKey Key, Address? Url) Configured =>
        (setting?.Text ?? OfficialName).Split(
            ' ',
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        ) switch
        {
            [ChinaAlias] => (KeyOf(OfficialName), Address.Parse("https://" + ChinaAlias)),
            [var key] => (KeyOf(key), null),
            [var key, var url] => (KeyOf(key), Address.TryParse(url) ?? throw Invalid()),
            _ => throw Invalid(),
        };

    /// <returns>Null if the database does not know this version.</returns>
    public string? Lookup(string module, string version)
    {
        if (IsOff)
        {
            throw SourceException.Unreachable(
                $"{setting!.Place} is off and no lock file has an h1: for it, so nothing can vouch for a toolchain from the module proxy",
                "set GOSUMDB, or run `goshim lock` where the checksum database can be reached"
            );
        }
        try
        {
            return ClientAt(() => Base).Lookup(module, version);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            if (FromSavedAnswers(module, version) is { } hash)
                return hash;
            throw;
        }
    }

    /// <summary>
    /// Go keeps the answers that it had, in the server's own layout. They are proved like any others, but may well lack
    /// a tile.
    /// </summary>
    private string? FromSavedAnswers(string module, string version)
    {
        try
        {
            return engine.Go.ModuleCache is { } cache
                ? ClientAt(() => Address.Parse(Path.Join(cache, "cache", "download", "sumdb", Name)))
                    .Lookup(module, version)
                : null;
        }
        catch (SourceException)
        {
            return null;
        }
    }

    private SumDbClient ClientAt(Func<Address> root) =>
        new(
            Configured.Key,
            engine.Ed25519,
            path =>
            {
                // A lock asks about forty platforms, whose proofs share most of their tiles.
                var address = root().Join(path);
                if (!tiles.TryGetValue(address, out var bytes))
                    tiles[address] = bytes = engine.Fetcher.TryGet(address, Limits.SmallFile);
                return bytes;
            },
            engine.Home
        );

    private Address? ThroughProxy()
    {
        foreach (var proxy in proxies.TakeWhile(proxy => proxy.Address is not null))
        {
            var candidate = proxy.Address!.Join($"sumdb/{Name}");
            try
            {
                if (engine.Fetcher.TryGet(candidate.Join("supported"), Limits.SmallFile) is not null)
                    return candidate;
            }
            catch (SourceException) when (proxy.PassesOnAnyError)
            {
                // The "|" after it says to go on.
            }
        }
        return null;
    }

    private SumDbKey KeyOf(string text) =>
        SumDbKey.TryParse(text == OfficialName ? SumDbKey.Official : text) ?? throw Invalid();

    private SourceException Invalid() =>
        new(
            SourceFailure.Unreachable,
            $"{setting?.Place} is not a checksum database's key, with or without a URL",
            $"set GOSUMDB to {OfficialName}, or to NAME+HASH+KEY"
        );
}
