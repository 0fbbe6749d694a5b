using GoShim.Automation.Jobs;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Tools;

/// <summary>A tool that `go install` cannot build: a checkout, and the commands that build it there.</summary>
/// <param name="Url">The repository.</param>
/// <param name="Build">The commands.</param>
/// <param name="Bin">
/// The program that they make, from the top of the checkout; null to look in GOBIN and by the tool's name.
/// </param>
public sealed record GitSource(string Url, IReadOnlyList<IReadOnlyList<string>> Build, string? Bin);

/// <summary>One entry of [tools].</summary>
/// <param name="Name">What it is run as.</param>
/// <param name="Package">Its main package, or its git URL.</param>
/// <param name="Version">A module version or query, or a git ref.</param>
/// <param name="Place">Where it is written.</param>
public sealed record ToolSpec(string Name, string Package, string Version, string Place)
{
    public const string Table = "tools";

    public IReadOnlyList<string> Tags { get; init; } = [];
    public IReadOnlyList<VariableChange> Variables { get; init; } = [];
    public GitSource? Git { get; init; }

    /// <summary>Null for a tool that was named on the command line.</summary>
    public ProjectEntry? Entry { get; init; }

    /// <summary>False for a query such as "latest", which means something else tomorrow.</summary>
    public bool HasExactVersion =>
        Git is not null || (Version is ['v', ..] && SemanticVersion.TryParse(Version) is not null);

    public static bool IsName(string name) =>
        Paths.IsPlainName(name)
        && name is not ("go" or "gofmt")
        && !name.StartsWith("goshim", StringComparison.Ordinal);

    /// <summary>Reads package@version, and names it as `go install` would.</summary>
    public static ToolSpec Parse(string text, string place)
    {
        static bool IsPart(string part) =>
            part is [not ('-' or '.' or '/'), ..]
            && part.All(letter => char.IsAsciiLetterOrDigit(letter) || "./-_~+".Contains(letter));
        if (
            text.Trim().Split('@') is not [var package, var version]
            || !IsPart(package)
            || !IsPart(version)
            || package.Contains("..", StringComparison.Ordinal)
            || package[^1] == '/'
        )
            throw new GoShimException(
                $"{place}: {Wording.Quote(text)} is not package@version",
                "write it as in golang.org/x/tools/cmd/stringer@v0.30.0"
            );
        var parts = package.Split('/');
        var isMajorSuffix =
            parts is [_, .., ['v', >= '1' and <= '9', ..] last] && last != "v1" && last.Skip(1).All(char.IsAsciiDigit);
        return new(parts[isMajorSuffix ? ^2 : ^1], package, version, place);
    }

    public static ToolSpec Read(ProjectEntry entry, IReporter reporter)
    {
        var value = entry.Value;
        if (!IsName(entry.Name))
            throw value.Error(
                $"{Wording.Quote(entry.Name)} cannot be a tool's name",
                "use letters, digits, dots, hyphens and underscores, and not go, gofmt or goshim"
            );
        if (value.Kind != TomlKind.Table)
            return Parse(value.AsText(), value.Place) with { Name = entry.Name, Entry = entry };

        TomlValue Required(string key) =>
            value[key]
            ?? throw value.Error(
                $"the tool {entry.Name} has no `{key}`",
                "give it `package`, or `git`, `ref` and `build`"
            );
        string NoFlag(string key) =>
            Required(key).AsText() is [not '-', ..] text
                ? text
                : throw Required(key).Error($"`{key}` cannot be empty or begin with a hyphen", "correct it");
        var fromGit = value["git"] is not null;
        value.WarnOfUnknownKeys(
            reporter,
            fromGit ? ["git", "ref", "build", "bin", "env"] : ["package", "version", "tags", "env"]
        );
        // The same relative path is another repository in each project, and the cache is shared.
        var url =
            !fromGit ? ""
            : NoFlag("git") is var written && written.Contains(':') ? written
            : Path.GetFullPath(written, entry.Document.Folder);
        var tool = fromGit
            ? new(
                entry.Name,
                url.Contains("://", StringComparison.Ordinal) ? Address.Redact(url) : url,
                NoFlag("ref"),
                value.Place
            )
            {
                Git = new(url, CommandWords.SplitEach(Required("build")), value["bin"]?.AsText()),
            }
            : Parse(
                Required("package").AsText() + (value["version"] is { } version ? "@" + version.AsText() : ""),
                value.Place
            );
        return tool with
        {
            Name = entry.Name,
            Entry = entry,
            Tags = value["tags"]?.AsTextList() ?? [],
            Variables = EnvFile.FromTable(value["env"]),
        };
    }

    /// <summary>True if "module@version" could be where this package comes from.</summary>
    public bool IsFromModule(string moduleAtVersion) =>
        moduleAtVersion.Split('@') is [var module, var version]
        && version == Version
        && (Package + "/").StartsWith(module + "/", StringComparison.Ordinal);

    /// <summary>Any exact version counts as newer than a query.</summary>
    public bool IsNewerThan(ToolSpec other) =>
        SemanticVersion
            .TryParse(Version)
            ?.CompareTo(other.HasExactVersion ? SemanticVersion.TryParse(other.Version) : null) > 0;

    public override string ToString() => $"{Package}@{Version}";
}
