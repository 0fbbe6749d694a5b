using System.IO.Enumeration;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>A prebuilt tool's file for one platform.</summary>
/// <param name="Bin">The program's path within an archive; null to look for it by the tool's name.</param>
public sealed record PrebuiltFile(Platform Platform, Address Address, string? Bin);

/// <summary>A [tools.NAME] table with a `url`: a tool that is downloaded, and not built.</summary>
public sealed class PrebuiltSource
{
    private const int LongestPattern = 40;
    private static readonly string[] UsualPlatforms =
    [
        "darwin/amd64",
        "darwin/arm64",
        "linux/amd64",
        "linux/arm64",
        "windows/amd64",
        "windows/arm64",
    ];
    private readonly TomlValue table;
    private readonly string version;
    private readonly Dictionary<Platform, PrebuiltFile> files = [];

    internal PrebuiltSource(TomlValue table, string version, IReporter reporter)
    {
        this.table = table;
        this.version = version;
        table.WarnOfUnknownKeys(reporter, "version", "url", "rename", "bin", "platform");
        if (Overrides.Count > Limits.PlatformOverrides || Overrides.Keys.Any(key => key.Length > LongestPattern))
            throw table.Error(
                $"`platform` is over the limit of {Limits.PlatformOverrides} overrides, or of {LongestPattern} letters",
                "match several with *"
            );
        foreach (var part in Overrides.Values)
            part.AsTable().WarnOfUnknownKeys(reporter, "url", "rename", "bin");
    }

    /// <summary>
    /// The files for the six usual platforms, the current platform, and each platform that an override names without a
    /// wildcard.
    /// </summary>
    public List<PrebuiltFile> Files
    {
        get
        {
            var named = UsualPlatforms.Concat(Overrides.Keys).Select(Platform.TryParse).OfType<Platform>();
            return [.. named.Append(Platform.Current).Distinct().Select(For)];
        }
    }

    private OrderedDictionary<string, TomlValue> Overrides => table["platform"]?.AsTable().Members ?? [];

    /// <summary>
    /// True if the query string is never the only difference between the URLs of two platforms or two versions.
    /// </summary>
    internal bool IsToldApartByPath
    {
        get
        {
            var ofAnotherVersion = Files.Select(file => Make(file.Platform, $"{version}0"));
            var addresses = Files
                .Concat(ofAnotherVersion)
                .Select(file => file.Address)
                .DistinctBy(address => address.Whole);
            return addresses.CountBy(address => $"{address}").All(namesakes => namesakes.Value == 1);
        }
    }

    public PrebuiltFile For(Platform platform) =>
        files.GetValueOrDefault(platform) ?? (files[platform] = Make(platform, version));

    /// <summary>This platform's file for another version of the tool.</summary>
    internal PrebuiltFile HereAt(string otherVersion) => Make(Platform.Current, otherVersion);

    /// <summary>If several overrides match, the last one wins.</summary>
    private PrebuiltFile Make(Platform platform, string ofVersion)
    {
        var matching = Overrides.Where(entry =>
            FileSystemName.MatchesSimpleExpression(entry.Key.Replace('-', '/'), platform.Target)
        );
        List<TomlValue> layers = [table, .. matching.Select(entry => entry.Value)];
        TomlValue? Last(string key) => layers.FindLast(layer => layer[key] is not null)?[key];
        string Spelling(string word) =>
            layers.Select(layer => new Renames(layer["rename"])).LastOrDefault(renames => renames.Has(word))?.Of(word)
            ?? word;

        var values = Placeholders
            .None.With("version", ofVersion)
            .With("os", Spelling(platform.OS))
            .With("arch", Spelling(platform.Arch));
        var url = Last("url")!;
        var text = values.Expand(TextTemplate.Of(url)!.WithoutGoTemplates());
        if (Address.CheckTrusted(text) is { } wanted)
            throw url.Error($"`url` must be {wanted}", "the lock file trusts the hash of whatever that server sends");
        return new(platform, Address.Parse(text), TextTemplate.Of(Last("bin")) is { } bin ? values.Expand(bin) : null);
    }
}
