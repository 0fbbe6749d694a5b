namespace GoShim.Core.Store;

/// <summary>
/// How a toolchain got here. It is lines of "key value", which `list` and a locked launch read quickly.
/// </summary>
/// <param name="Platform">The platform of the archive.</param>
/// <param name="Source">origin, mirror, goproxy, microsoft or archive.</param>
/// <param name="Location">Where the bytes came from, without credentials.</param>
/// <param name="VouchedBy">Who said that they were right.</param>
public sealed record Receipt(string Platform, string Source, string Location, string VouchedBy)
{
    private const string Header = "goshim-receipt ",
        Format = "1";

    /// <summary>The SHA-256 of the archive. Null for a module, which is known by its h1 alone.</summary>
    public string? Sha256 { get; init; }

    public string? H1 { get; init; }
    public long Size { get; init; }
    public DateTimeOffset Installed { get; init; }

    /// <returns>Null if it is damaged.</returns>
    public static Receipt? Parse(byte[] bytes, string path)
    {
        var lines = Encoding.UTF8.GetString(bytes).Split('\n');
        if (lines[0] != Header + Format)
        {
            return
                lines[0].StartsWith(Header, StringComparison.Ordinal)
                && int.TryParse(lines[0].AsSpan(Header.Length), out _)
                ? throw new GoShimException($"{path} was written by a newer goshim", "run `goshim selfupdate`")
                : null;
        }
        string? Value(string key) =>
            Array.Find(lines, line => line.StartsWith(key, StringComparison.Ordinal))?[key.Length..];
        if (
            (Value("platform "), Value("source "), Value("location "), Value("vouched-by "))
                is not
                ({ } platform, { } source, { } location, { } vouchedBy)
            || !long.TryParse(Value("size "), out var size)
            || !uint.TryParse(Value("installed "), out var seconds)
            || (Value("sha256 ") ?? Value("h1 ")) is null
        )
        {
            return null;
        }
        return new(platform, source, location, vouchedBy)
        {
            Sha256 = Value("sha256 "),
            H1 = Value("h1 "),
            Size = size,
            Installed = DateTimeOffset.FromUnixTimeSeconds(seconds),
        };
    }

    public string Serialize()
    {
        (string Key, string? Value)[] fields =
        [
            ("platform", Platform),
            ("source", Source),
            ("location", Location),
            ("vouched-by", VouchedBy),
            ("sha256", Sha256),
            ("h1", H1),
            ("size", $"{Size}"),
            ("installed", $"{Installed.ToUnixTimeSeconds()}"),
        ];
        return Header
            + Format
            + "\n"
            + string.Concat(
                fields
                    .Where(field => field.Value is not null)
                    .Select(field => $"{field.Key} {field.Value!.Replace('\n', ' ')}\n")
            );
    }
}
