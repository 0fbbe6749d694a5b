using GoShim.Automation.Jobs;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>A tool that `go install` cannot build: a checkout, and the commands that build it there.</summary>
/// <param name="Url">The repository.</param>
/// <param name="Build">The commands.</param>
/// <param name="Bin">
/// The path of the built program, relative to the checkout's root. Null to look for the tool's name in GOBIN and in the
/// checkout.
/// </param>
public sealed record GitSource(string Url, IReadOnlyList<IReadOnlyList<string>> Build, string? Bin)
{
    /// <summary>The repository as the file names it, which may be a relative path. It has no login.</summary>
    public required string Written { get; init; }

    /// <summary>True once the tool's version is the commit from the lock file.</summary>
    public bool IsLocked { get; init; }
}

/// <summary>One entry of [tools].</summary>
/// <param name="Name">The name that the tool is run by.</param>
/// <param name="Package">Its main package, its git URL, or the URL of its download.</param>
/// <param name="Version">A module version or query, or a git ref.</param>
/// <param name="Place">Where the entry is written, for messages.</param>
public sealed record ToolSpec(string Name, string Package, string Version, string Place)
{
    public const string Table = "tools";

    public IReadOnlyList<string> Tags { get; init; } = [];
    public IReadOnlyList<VariableChange> Variables { get; init; } = [];
    public GitSource? Git { get; init; }

    public PrebuiltSource? Prebuilt { get; init; }

    /// <summary>The go.mod whose `tool` line this is; null for any other tool.</summary>
    public string? GoMod { get; init; }

    /// <summary>True if goshim builds it from a module.</summary>
    public bool IsModule => Git is null && Prebuilt is null && GoMod is null;

    /// <summary>Null for a tool that was named on the command line.</summary>
    public ProjectEntry? Entry { get; init; }

    /// <summary>False for a query such as "latest", whose meaning changes over time.</summary>
    public bool HasExactVersion => !IsModule || (Version is ['v', ..] && SemanticVersion.TryParse(Version) is not null);

    public static bool IsName(string name) =>
        Paths.IsPlainName(name)
        && name is not ("go" or "gofmt")
        && !name.StartsWith("goshim", StringComparison.Ordinal);

    /// <summary>Reads package@version, and names it as `go install` would.</summary>
    public static ToolSpec Parse(string text, string place)
    {
        if (text.Trim().Split('@') is [var package, var version] && IsPackage(package) && IsPlainWord(version))
            return new(ProgramName(package), package, version, place);
        throw new GoShimException(
            $"{place}: {Wording.Quote(text)} is not package@version",
            "write it as in golang.org/x/tools/cmd/stringer@v0.30.0"
        );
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

        if (value["url"] is not null && value["package"] is null && value["git"] is null)
            return FromUrlTable(entry, reporter);
        var tool = value["git"] is null ? FromPackageTable(entry, reporter) : FromGitTable(entry, reporter);
        return tool with
        {
            Name = entry.Name,
            Entry = entry,
            Tags = value["tags"]?.AsTextList() ?? [],
            Variables = EnvFile.FromTable(value["env"]),
        };
    }

    /// <summary>
    /// The file's tools that are built from modules, whose hashes the lock file holds.
    /// </summary>
    public static List<ToolSpec> ModuleToolsOf(ProjectDocument document, IReporter reporter) =>
        [.. document.Entries(Table).Select(entry => Read(entry, reporter)).Where(tool => tool.IsModule)];

    public static List<ToolSpec> PrebuiltToolsOf(ProjectDocument document, IReporter reporter) =>
        [
            .. document
                .Entries(Table)
                .Where(entry => entry.Value["url"] is not null)
                .Select(entry => Read(entry, reporter))
                .Where(tool => tool.Prebuilt is not null),
        ];

    public static List<ToolSpec> GitToolsOf(ProjectDocument document, IReporter reporter) =>
        [
            .. document
                .Entries(Table)
                .Where(entry => entry.Value["git"] is not null)
                .Select(entry => Read(entry, reporter)),
        ];

    /// <summary>What `go install` calls a package's program: its last part, unless that is a major version.</summary>
    public static string ProgramName(string package)
    {
        var parts = package.Split('/');
        var last = parts[^1];
        var isMajorVersion = last is ['v', >= '1' and <= '9', ..] and not "v1" && last.Skip(1).All(char.IsAsciiDigit);
        return isMajorVersion && parts.Length > 1 ? parts[^2] : last;
    }

    /// <summary>The paths of the modules that could hold a package, longest first.</summary>
    public static IEnumerable<string> ModulePathsFor(string package)
    {
        for (var end = package.Length; end > 0; end = package.LastIndexOf('/', end - 1))
            yield return package[..end];
    }

    /// <summary>Each module@version that this package could come from.</summary>
    public IEnumerable<string> PossibleModules() => ModulePathsFor(Package).Select(path => $"{path}@{Version}");

    /// <summary>Any exact version counts as newer than a query.</summary>
    public bool IsNewerThan(ToolSpec other)
    {
        var theirs = other.HasExactVersion ? SemanticVersion.TryParse(other.Version) : null;
        return SemanticVersion.TryParse(Version)?.CompareTo(theirs) > 0;
    }

    public override string ToString() => Prebuilt is null ? $"{Package}@{Version}" : $"{Version}, from {Package}";

    private static bool IsPlainWord(string word) =>
        word is [not ('-' or '.' or '/'), ..] and { Length: <= Limits.PackagePath }
        && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "./-_~+".Contains(letter));

    private static bool IsPackage(string path) =>
        IsPlainWord(path) && !path.Contains("..", StringComparison.Ordinal) && !path.EndsWith('/');

    private static ToolSpec FromPackageTable(ProjectEntry entry, IReporter reporter)
    {
        entry.Value.WarnOfUnknownKeys(reporter, "package", "version", "tags", "env");
        var package = Required(entry, "package").AsText();
        var version = entry.Value["version"]?.AsText();
        return Parse(version is null ? package : $"{package}@{version}", entry.Value.Place);
    }

    private static ToolSpec FromUrlTable(ProjectEntry entry, IReporter reporter)
    {
        var version = Required(entry, "version");
        if (!IsPlainWord(version.AsScalar()) || version.Raw.Contains('/'))
            throw version.Error($"{Wording.Quote(version.Raw)} is not a version", "write it as in version = \"1.2.3\"");
        var source = new PrebuiltSource(entry.Value, version.Raw, reporter);
        return new(entry.Name, $"{source.For(Platform.Current).Address}", version.Raw, entry.Value.Place)
        {
            Prebuilt = source,
            Entry = entry,
        };
    }

    private static ToolSpec FromGitTable(ProjectEntry entry, IReporter reporter)
    {
        entry.Value.WarnOfUnknownKeys(reporter, "git", "ref", "build", "bin", "env");
        var written = RequiredOperand(entry, "git");
        // Make the path absolute. The same relative path means a different repository in each project, and all projects
        // share the cache.
        var url = written.Contains(':') ? written : Path.GetFullPath(written, entry.Document.Folder);
        var shown = url.Contains("://", StringComparison.Ordinal) ? Address.Redact(url) : url;
        return new(entry.Name, shown, RequiredOperand(entry, "ref"), entry.Value.Place)
        {
            Git = new(url, CommandWords.SplitEach(Required(entry, "build")), entry.Value["bin"]?.AsText())
            {
                Written = Address.WithoutLogin(written),
            },
        };
    }

    private static TomlValue Required(ProjectEntry entry, string key) =>
        entry.Value[key]
        ?? throw entry.Value.Error(
            $"the tool {entry.Name} has no `{key}`",
            "give it `package`; or `url` and `version`; or `git`, `ref` and `build`"
        );

    /// <summary>Reads a value that is passed to git, and must not look like an option.</summary>
    private static string RequiredOperand(ProjectEntry entry, string key)
    {
        var value = Required(entry, key);
        if (value.AsText() is "" or ['-', ..])
            throw value.Error($"`{key}` cannot be empty or begin with a hyphen", "correct it");
        return value.AsText();
    }
}
