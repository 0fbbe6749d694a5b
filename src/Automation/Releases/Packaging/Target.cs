using GoShim.Core.Versions;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>A platform with an optional CPU variant, as in linux/arm/7 or linux/amd64/v3.</summary>
public sealed record Target(Platform Platform, string? Variant = null)
{
    public string OS => Platform.OS;
    public string Arch => Platform.Arch;

    /// <summary>What follows the architecture in a file's name: armv7, amd64v3, mips_softfloat.</summary>
    public string VariantSuffix =>
        Variant switch
        {
            null => "",
            ['v', ..] => Variant,
            [>= '0' and <= '9', ..] => "v" + Variant,
            _ => "_" + Variant,
        };

    /// <summary>The variable that tells Go the variant; null for an architecture that has none.</summary>
    public string? VariantVariable =>
        Arch switch
        {
            "arm" or "amd64" or "arm64" or "386" or "riscv64" => "GO" + Arch.ToUpperInvariant(),
            "mips" or "mipsle" => "GOMIPS",
            "mips64" or "mips64le" => "GOMIPS64",
            "ppc64" or "ppc64le" => "GOPPC64",
            _ => null,
        };

    /// <summary>
    /// Adds ${os} and ${arch}. A `rename` entry can match the architecture with its variant (armv7), or the
    /// architecture alone (arm).
    /// </summary>
    public Placeholders AddTo(Placeholders values, Renames renames)
    {
        var whole = Arch + VariantSuffix;
        var arch = renames.Has(whole) ? renames.Of(whole) : renames.Of(Arch) + VariantSuffix;
        return values.With("os", renames.Of(OS)).With("arch", arch);
    }

    public override string ToString() => Variant is null ? Platform.Target : $"{Platform.Target}/{Variant}";
}
