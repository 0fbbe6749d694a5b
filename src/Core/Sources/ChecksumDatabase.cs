using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Trust;

namespace GoShim.Core.Sources;

/// <summary>The checksum database that GOSUMDB names, reached the way Go reaches it.</summary>
public sealed class ChecksumDatabase(
    GoEnvironment go,
    ProxyList proxies,
    Fetcher fetcher,
    Lazy<Ed25519> ed25519,
    Home home
)
{
    private const string OfficialName = "sum.golang.org";
    private const string ChinaAlias = "sum.golang.google.cn";

    // Writing a lock file looks up about forty platforms, and their proofs share most of their tiles.
    private readonly Dictionary<Address, byte[]?> answers = [];

    /// <summary>The parsed value of GOSUMDB. The URL is null unless GOSUMDB gives one.</summary>
    private sealed record Identity(SumDbKey Key, Address? Url);

    /// <summary>True if the user set GOSUMDB.</summary>
    public bool IsChosen => Variable is not null;

    public bool IsOff => Variable?.Text.Trim() == "off";

    public string Name => Configured.Key.Name;

    private GoValue? Variable => go["GOSUMDB"];

    private Identity Configured => field ??= Parse(Variable?.Text ?? OfficialName);

    private Address Server => field ??= Configured.Url ?? ThroughProxy() ?? Address.Parse("https://" + Name);

    /// <returns>Null if the database does not know this version.</returns>
    public string? Lookup(string module, string version)
    {
        if (IsOff)
            throw SourceException.Unreachable(
                $"{Variable!.Place} is off and no lock file has an h1: for it, "
                    + "so goshim cannot verify a toolchain from the module proxy",
                "set GOSUMDB, or run `goshim lock` where the checksum database can be reached"
            );
        try
        {
            return ClientAt(Server).Lookup(module, version);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            if (FromSavedAnswers(module, version) is { } hash)
                return hash;
            throw;
        }
    }

    /// <summary>
    /// Looks in Go's module cache, where Go saves the database's responses in the same layout as the server. They are
    /// verified like any other response, but a tile that the proof needs may be missing.
    /// </summary>
    private string? FromSavedAnswers(string module, string version)
    {
        if (go.ModuleCache is not { } cache)
            return null;
        try
        {
            var saved = Address.Parse(Path.Join(cache, "cache", "download", "sumdb", Name));
            return ClientAt(saved).Lookup(module, version);
        }
        catch (SourceException)
        {
            return null;
        }
    }

    private SumDbClient ClientAt(Address root) =>
        new(Configured.Key, ed25519.Value, path => Fetch(root.Join(path)), home);

    private byte[]? Fetch(Address address)
    {
        if (!answers.ContainsKey(address))
            answers[address] = fetcher.TryGet(address, Limits.SmallFile);
        return answers[address];
    }

    private Address? ThroughProxy()
    {
        foreach (var proxy in proxies.Entries.TakeWhile(proxy => proxy.Address is not null))
        {
            var candidate = proxy.Address!.Join($"sumdb/{Name}");
            try
            {
                if (fetcher.TryGet(candidate.Join("supported"), Limits.SmallFile) is not null)
                    return candidate;
            }
            catch (SourceException) when (proxy.PassesOnAnyError)
            {
                // A "|" after this proxy in GOPROXY means: try the next proxy after any error.
            }
        }
        return null;
    }

    private Identity Parse(string text) =>
        text.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) switch
        {
            [ChinaAlias] => new(KeyOf(OfficialName), Address.Parse("https://" + ChinaAlias)),
            [var key] => new(KeyOf(key), null),
            [var key, var url] => new(KeyOf(key), Address.TryParse(url)?.WithHiddenPath() ?? throw Invalid()),
            _ => throw Invalid(),
        };

    private SumDbKey KeyOf(string text)
    {
        if (SumDbKey.IsMLDsa(text))
            throw SourceException.Unreachable(
                $"{Variable?.Place} has an ML-DSA key, and goshim can check only Ed25519 signatures",
                "use the database's Ed25519 key, or commit a lock, or take toolchains from an `origin`"
            );
        return SumDbKey.TryParse(text == OfficialName ? SumDbKey.Official : text) ?? throw Invalid();
    }

    private SourceException Invalid() =>
        SourceException.Unreachable(
            $"{Variable?.Place} is not a checksum database's key, with or without a URL",
            $"set GOSUMDB to {OfficialName}, or to NAME+HASH+KEY"
        );
}
