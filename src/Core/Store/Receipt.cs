using GoShim.Core.Configuration;

namespace GoShim.Core.Store;

/// <summary>
/// The record of how a toolchain was installed. It is stored as lines of "key value", which `list` and a launch with a
/// lock file can read quickly.
/// </summary>
/// <param name="Platform">The platform of the archive.</param>
/// <param name="Source">origin, mirror, goproxy, microsoft or archive.</param>
/// <param name="StoredLocation">Where the bytes came from, as the file has it.</param>
/// <param name="VerifiedBy">What the download was verified against, such as the checksum database.</param>
public sealed record Receipt(string Platform, string Source, string StoredLocation, string VerifiedBy)
{
    private const string Header = "goshim-receipt ",
        Format = "1";

    /// <summary>For a message. It is worked out on demand, because every launch parses a receipt.</summary>
    public string Location => WithoutConfiguredPath(StoredLocation, Source);

    /// <summary>The SHA-256 of the archive. Null for a module, which has only an h1 hash.</summary>
    public string? Sha256 { get; init; }

    public string? H1 { get; init; }

    /// <summary>The one hash that it has.</summary>
    public string Hash => Sha256 ?? H1!;

    public long Size { get; init; }
    public DateTimeOffset Installed { get; init; }

    /// <returns>Null if it is damaged.</returns>
    public static Receipt? Parse(byte[] bytes, string path)
    {
        var lines = Encoding.UTF8.GetString(bytes).Split('\n');
        if (lines[0] == Header + Format)
            return FromLines(lines);
        var hasOtherNumber =
            lines[0].StartsWith(Header, StringComparison.Ordinal)
            && int.TryParse(lines[0].AsSpan(Header.Length), out _);
        if (hasOtherNumber)
            throw new NewerFormatException($"{path} was written by a newer goshim");
        return null;
    }

    public string Serialize()
    {
        var text = new StringBuilder($"{Header}{Format}\n");
        void Add(string key, string? value)
        {
            if (value is not null)
                text.Append($"{key} {value.Replace('\n', ' ')}\n");
        }
        Add("platform", Platform);
        Add("source", Source);
        Add("location", StoredLocation);
        Add("vouched-by", VerifiedBy);
        Add("sha256", Sha256);
        Add("h1", H1);
        Add("without", H1 is null ? null : "api doc misc test, as is any toolchain that Go downloads");
        Add("size", $"{Size}");
        Add("installed", $"{Installed.ToUnixTimeSeconds()}");
        return text.ToString();
    }

    /// <summary>Before goshim 0.6.0, a receipt held the path of a mirror or a proxy, and so any token in it.</summary>
    private static string WithoutConfiguredPath(string location, string source)
    {
        if (source is not ("mirror" or "goproxy") || location.Contains(Address.Mask, StringComparison.Ordinal))
            return location;
        if (Address.TryParse(location) is not { IsLocal: false } address)
            return location;
        var hasNoPrefix = location.StartsWith($"{address.Site}/golang.org/", StringComparison.Ordinal);
        return hasNoPrefix ? location : $"{address.WithHiddenFolder()}";
    }

    private static Receipt? FromLines(string[] lines)
    {
        string? Value(string key) =>
            Array.Find(lines, line => line.StartsWith(key, StringComparison.Ordinal))?[key.Length..];

        var platform = Value("platform ");
        var source = Value("source ");
        var location = Value("location ");
        var verifiedBy = Value("vouched-by ");
        if (platform is null || source is null || location is null || verifiedBy is null)
            return null;
        if (!long.TryParse(Value("size "), out var size) || !uint.TryParse(Value("installed "), out var seconds))
            return null;

        var receipt = new Receipt(platform, source, location, verifiedBy)
        {
            Sha256 = Value("sha256 "),
            H1 = Value("h1 "),
            Size = size,
            Installed = DateTimeOffset.FromUnixTimeSeconds(seconds),
        };
        return receipt is { Sha256: null, H1: null } ? null : receipt;
    }
}
