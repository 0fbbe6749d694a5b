using System.IO.Enumeration;
using GoShim.Automation.Jobs;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Core.Versions;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases;

/// <summary>The [release] table. Every key has a default, and so has the absence of the table.</summary>
public sealed class ReleaseSpec
{
    public const string Table = "release";
    private static readonly string[] DefaultTargets =
    [
        "linux/amd64",
        "linux/arm64",
        "darwin/amd64",
        "darwin/arm64",
        "windows/amd64",
        "windows/arm64",
    ];
    private const string DefaultLinkerFlags =
        "-s -w -X main.version=${version} -X main.commit=${commit} -X main.date=${date}";
    private readonly TomlValue table;

    public ReleaseSpec(TomlValue? table, IReporter reporter)
    {
        this.table = table?.AsTable() ?? new(TomlKind.Table, "go-toolchain.toml", 1, Table);
        this.table.WarnOfUnknownKeys(
            reporter,
            "name",
            "main",
            "targets",
            "ldflags",
            "tags",
            "env",
            "files",
            "formats",
            "before",
            "sign-command",
            "description",
            "license",
            "maintainer",
            "npm-scope"
        );
    }

    public string? Name => table["name"]?.AsText();
    public IReadOnlyList<string>? Mains => table["main"]?.AsTextList();
    public IReadOnlyList<string> Tags => table["tags"]?.AsTextList() ?? [];
    public IReadOnlyList<string> Files => table["files"]?.AsTextList() ?? [];
    public IReadOnlyList<string> Before => table["before"]?.AsTextList() ?? [];
    public SignCommand? SignCommand => table["sign-command"] is { } command ? new(CommandWords.Split(command)) : null;
    public List<IPackageFormat> Formats =>
        PackageFormats.Parse(table["formats"]?.AsTextList() ?? ["archive"], table["formats"]?.Place ?? "");

    public ProductDetails Details =>
        new(
            table["description"]?.AsText(),
            table["license"]?.AsText(),
            table["maintainer"]?.AsText(),
            table["npm-scope"]?.AsText()
        );

    public string LinkerFlags(SemanticVersion version, GitCommit commit)
    {
        var written = table["ldflags"];
        var flags = written is null ? DefaultLinkerFlags : string.Join(' ', written.AsTextList());
        var placeholders = new Placeholders(
            new()
            {
                ["version"] = $"{version}",
                ["commit"] = commit.Hash,
                ["date"] = commit.Date,
            }
        );
        return placeholders.Expand(flags, written?.Place ?? "");
    }

    /// <summary>The variables of [release.env], then those of each [release.env."PATTERN"] that matches.</summary>
    public List<VariableChange> VariablesFor(Platform target)
    {
        List<VariableChange> forAll = [];
        List<VariableChange> forTarget = [];
        foreach (var (key, value) in table["env"]?.AsTable().Members ?? [])
        {
            if (value.Kind != TomlKind.Table)
                forAll.Add(EnvFile.FromMember(key, value));
            else if (Matches(key, target))
                forTarget.AddRange(EnvFile.FromTable(value));
        }
        return [.. forAll, .. forTarget];
    }

    /// <param name="known">What `go tool dist list` gives.</param>
    /// <param name="asked">Patterns from the command line, which replace the table's.</param>
    /// <param name="toolchain">The toolchain's name, for the message.</param>
    public List<Platform> Targets(IReadOnlyList<Platform> known, IReadOnlyList<string> asked, string toolchain)
    {
        var patterns = asked.Count > 0 ? asked : table["targets"]?.AsTextList() ?? [];
        var included = patterns.Where(pattern => !pattern.StartsWith('!')).ToList();
        var excluded = patterns.Where(pattern => pattern.StartsWith('!')).Select(pattern => pattern[1..]).ToList();
        if (included.Find(pattern => !known.Any(target => Matches(pattern, target))) is { } unknown)
        {
            var place = asked.Count > 0 ? "" : $" ({table["targets"]!.Place})";
            throw new GoShimException(
                $"{toolchain} has no target {Wording.Quote(unknown)}{place}",
                Wording.DidYouMean(unknown, known.Select(target => target.Target)) ?? "`go tool dist list` shows them"
            );
        }
        if (included.Count == 0)
            included.AddRange(DefaultTargets);
        var targets = known.Where(target => MatchesAny(included, target) && !MatchesAny(excluded, target)).ToList();
        return targets.Count > 0
            ? targets
            : throw new GoShimException("every target is excluded", "remove a pattern that begins with !");
    }

    private static bool MatchesAny(List<string> patterns, Platform target) =>
        patterns.Exists(pattern => Matches(pattern, target));

    private static bool Matches(string pattern, Platform target) =>
        FileSystemName.MatchesSimpleExpression(pattern, target.Target, ignoreCase: false);
}
