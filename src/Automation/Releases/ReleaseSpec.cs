using System.IO.Enumeration;
using GoShim.Automation.Jobs;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Core.Versions;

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
    public List<string>? SignCommand => table["sign-command"] is { } command ? CommandWords.Split(command) : null;
    public List<IPackageFormat> Formats =>
        PackageFormats.Parse(table["formats"]?.AsTextList() ?? ["archive"], table["formats"]?.Place ?? "");

    public ProductDetails Details =>
        new(
            table["description"]?.AsText(),
            table["license"]?.AsText(),
            table["maintainer"]?.AsText(),
            table["npm-scope"]?.AsText()
        );

    /// <summary>Replaces each ${name}, and refuses one that it does not know.</summary>
    public static string Expand(string text, string place, params (string Name, string Value)[] values)
    {
        var parts = text.Split("${");
        return parts[0]
            + string.Concat(
                parts
                    .Skip(1)
                    .Select(part =>
                        part.Split('}', 2) is [var name, var rest]
                        && Array.Find(values, value => value.Name == name) is { Name: not null } found
                            ? found.Value + rest
                            : throw new GoShimException(
                                $"{place}: ${{{part.Split('}')[0]}}} is not known here",
                                $"use {string.Join(", ", values.Select(value => $"${{{value.Name}}}"))}"
                            )
                    )
            );
    }

    public string LinkerFlags(string version, GitCommit commit) =>
        Expand(
            table["ldflags"] is { } flags
                ? string.Join(' ', flags.AsTextList())
                : "-s -w -X main.version=${version} -X main.commit=${commit} -X main.date=${date}",
            table["ldflags"]?.Place ?? "",
            ("version", version),
            ("commit", commit.Hash),
            ("date", commit.Date)
        );

    /// <summary>The variables of [release.env], then those of each [release.env."PATTERN"] that matches.</summary>
    public IEnumerable<VariableChange> VariablesFor(Platform target) =>
        (table["env"]?.AsTable().Members.AsEnumerable() ?? [])
            .OrderBy(member => member.Value.Kind == TomlKind.Table)
            .SelectMany(member =>
                member.Value.Kind != TomlKind.Table ? [EnvFile.FromMember(member.Key, member.Value)]
                : Matches(member.Key, target) ? EnvFile.FromTable(member.Value)
                : []
            );

    /// <param name="known">What `go tool dist list` gives.</param>
    /// <param name="asked">Patterns from the command line, which replace the table's.</param>
    /// <param name="toolchain">The toolchain's name, for the message.</param>
    public List<Platform> Targets(IReadOnlyList<Platform> known, IReadOnlyList<string> asked, string toolchain)
    {
        var patterns = asked.Count > 0 ? asked : table["targets"]?.AsTextList() ?? [];
        var (included, excluded) = (
            patterns.Where(pattern => !pattern.StartsWith('!')).ToList(),
            patterns.Where(pattern => pattern.StartsWith('!')).Select(pattern => pattern[1..]).ToList()
        );
        if (included.Find(pattern => !known.Any(target => Matches(pattern, target))) is { } unknown)
        {
            throw new GoShimException(
                $"{toolchain} has no target {Wording.Quote(unknown)}{(asked.Count > 0 ? "" : $" ({table["targets"]!.Place})")}",
                Wording.DidYouMean(unknown, known.Select(target => $"{target.OS}/{target.Arch}"))
                    ?? "`go tool dist list` shows them"
            );
        }
        var targets = known
            .Where(target =>
                (included.Count > 0 ? included : [.. DefaultTargets]).Exists(pattern => Matches(pattern, target))
                && !excluded.Exists(pattern => Matches(pattern, target))
            )
            .ToList();
        return targets.Count > 0
            ? targets
            : throw new GoShimException("every target is excluded", "remove a pattern that begins with !");
    }

    private static bool Matches(string pattern, Platform target) =>
        FileSystemName.MatchesSimpleExpression(pattern, $"{target.OS}/{target.Arch}", ignoreCase: false);
}
