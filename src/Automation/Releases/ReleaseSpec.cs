using GoShim.Automation.Jobs;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Formats;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases;

/// <summary>The [release] table. Every key has a default, and the table itself is optional.</summary>
public sealed class ReleaseSpec
{
    public const string Table = "release";
    private const string DefaultLinkerFlags =
        "-s -w -X main.version=${version} -X main.commit=${commit} -X main.date=${date}";

    private static readonly string[] Keys =
    [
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
        "npm-scope",
        "archive-name",
        "archive-folder",
        "checksums-name",
        "rename",
        "target-ldflags",
        "homepage",
        "repository",
        "download-url",
        "sign",
        "notes-exclude",
        "publish",
    ];

    private readonly TomlValue table;

    public ReleaseSpec(TomlValue? table, IReporter reporter)
    {
        this.table = table?.AsTable() ?? TomlValue.EmptyTable(ProjectFile.Name, Table);
        this.table.WarnOfUnknownKeys(reporter, Keys);
    }

    public string? Name => table["name"]?.AsText();
    public IReadOnlyList<string>? Mains => table["main"]?.AsTextList();
    public IReadOnlyList<string> Tags => table["tags"]?.AsTextList() ?? [];
    public IReadOnlyList<string> Before => table["before"]?.AsTextList() ?? [];
    public IReadOnlyList<string> NotesExclude => table["notes-exclude"]?.AsTextList() ?? [];
    public Repository? Repository => Repository.Of(table["repository"]);
    public TextTemplate? ChecksumsName => TemplateAt("checksums-name");

    public bool ListsTargets => table["targets"] is not null;

    public IEnumerable<string> LinkerFlagPatterns => TargetLinkerFlags.Keys;

    private OrderedDictionary<string, TomlValue> TargetLinkerFlags => table["target-ldflags"]?.AsTable().Members ?? [];

    private OrderedDictionary<string, TomlValue> Variables => table["env"]?.AsTable().Members ?? [];

    /// <summary>Null for the licence and the README.</summary>
    public IReadOnlyList<string>? Files => table["files"]?.AsTextList();

    /// <summary>The words of `sign-command`; null if there is none.</summary>
    public List<string>? SignCommand => table["sign-command"] is { } command ? CommandWords.Split(command) : null;

    /// <summary>True if each package gets a signature of its own, beside that of the checksums.</summary>
    public bool SignsAll =>
        table["sign"]?.AsText() switch
        {
            null or "checksums" => false,
            "all" => true,
            _ => throw table["sign"]!.Error("`sign` is neither \"checksums\" nor \"all\"", "write sign = \"all\""),
        };

    /// <summary>Each [release.publish.NAME], by its name.</summary>
    public IReadOnlyDictionary<string, TomlValue> Destinations => table["publish"]?.AsTable().Members ?? [];

    public List<IPackageFormat> Formats
    {
        get
        {
            var names = table["formats"]?.AsTextList() ?? ["archive"];
            var hasDownloads = names.Contains("archive") || names.Contains("binary");
            if (!hasDownloads && names.FirstOrDefault(name => name is "homebrew" or "scoop") is { } manager)
                throw table["formats"]!.Error(
                    $"{manager} would have nothing to download",
                    "add \"archive\" to `formats`"
                );
            return PackageFormats.Parse(names, table["formats"]?.Place ?? "");
        }
    }

    /// <summary>
    /// Reads the [release] table of the go-toolchain.toml in this folder. Parent folders are not searched.
    /// </summary>
    public static ReleaseSpec In(string folder, IReporter reporter) =>
        new(ProjectDocument.Read(Path.Join(folder, ProjectFile.Name))?.Root[Table], reporter);

    /// <param name="remote">The fallback if `repository` is not set.</param>
    public ProductDetails Details(Repository? remote) =>
        new(
            table["description"]?.AsText(),
            table["license"]?.AsText(),
            table["maintainer"]?.AsText(),
            table["npm-scope"]?.AsText()
        )
        {
            Homepage = table["homepage"]?.AsText(),
            Repository = (Repository ?? remote)?.ToString(),
        };

    public Naming Naming(Repository? remote)
    {
        var archive = TemplateAt("archive-name");
        return new()
        {
            Archive = archive,
            Folder = ArchiveFolder(archive),
            Renames = new(table["rename"]),
            DownloadUrl = TemplateAt("download-url") ?? ImpliedDownloadUrl(remote),
        };
    }

    /// <summary>`ldflags`, then each entry of `target-ldflags` that matches.</summary>
    public string LinkerFlags(Placeholders values, Target target)
    {
        var forTarget = TargetLinkerFlags.Where(entry => TargetPatterns.Matches(entry.Key, target));
        TextTemplate[] templates =
        [
            table["ldflags"] is { } written ? FlagsOf(written) : new(DefaultLinkerFlags, ""),
            .. forTarget.Select(entry => FlagsOf(entry.Value)),
        ];
        return string.Join(' ', templates.Select(target.AddTo(values, new(null)).Expand));
    }

    /// <summary>The variables of [release.env] that are not for particular targets.</summary>
    public List<VariableChange> VariablesForAll() =>
        [
            .. Variables
                .Where(entry => entry.Value.Kind != TomlKind.Table)
                .Select(entry => EnvFile.FromMember(entry.Key, entry.Value)),
        ];

    /// <summary>Those, and then the variables of each [release.env."PATTERN"] that matches.</summary>
    public List<VariableChange> VariablesFor(Target target)
    {
        var matching = Variables.Where(entry =>
            entry.Value.Kind == TomlKind.Table && TargetPatterns.Matches(entry.Key, target)
        );
        return [.. VariablesForAll(), .. matching.SelectMany(entry => EnvFile.FromTable(entry.Value))];
    }

    /// <param name="asked">Patterns from the command line, which replace `targets` in the table.</param>
    internal TargetPatterns Targets(IReadOnlyList<string> asked) =>
        asked.Count > 0 ? new(asked, place: null) : new(table["targets"]?.AsTextList() ?? [], table["targets"]?.Place);

    private TextTemplate? TemplateAt(string key) => TextTemplate.Of(table[key])?.WithoutGoTemplates();

    private static TextTemplate FlagsOf(TomlValue value) =>
        new TextTemplate(string.Join(' ', value.AsTextList()), value.Place).WithoutGoTemplates();

    /// <summary>`archive-folder = true` gives the top folder the same name as the archive.</summary>
    private TextTemplate? ArchiveFolder(TextTemplate? archive)
    {
        if (table["archive-folder"] is not { Kind: TomlKind.Flag } flag)
            return TemplateAt("archive-folder");
        return flag.AsFlag() ? archive ?? new("${name}-${version}-${os}-${arch}", flag.Place) : null;
    }

    /// <summary>The default for `download-url`, derived from the destination that will serve the files.</summary>
    private TextTemplate? ImpliedDownloadUrl(Repository? remote)
    {
        var forge = Destinations.Keys.FirstOrDefault(name => name is "github" or "gitlab" or "gitea");
        if (forge is null && Destinations.GetValueOrDefault("http")?["url"] is { } url)
            return new(Address.WithoutLogin(url.AsText()), url.Place);
        var repository = Repository.Of(forge is null ? null : Destinations[forge]["repository"])
            ?? Repository
            ?? remote;
        return repository?.DownloadUrl(forge);
    }
}
