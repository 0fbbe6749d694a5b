using GoShim.Core;
using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>
/// Runs the real `go` for tools, so that proxies, private modules and the checksum database work as they do for the
/// project.
/// </summary>
public sealed class ToolGo(LaunchPlanner planner, ProjectFinder projects, GoEnvironment go)
{
    /// <summary>
    /// The variables of a tool's `env` that are used for module lookups. They say where the module is, and cannot name
    /// a program to run.
    /// </summary>
    private static readonly string[] ForLookUps =
    [
        "GOPROXY",
        "GOPRIVATE",
        "GONOPROXY",
        "GOSUMDB",
        "GONOSUMDB",
        "GOINSECURE",
    ];

    internal static readonly string[] ForC =
        "CC CXX FC AR PKG_CONFIG CGO_CFLAGS CGO_CPPFLAGS CGO_CXXFLAGS CGO_FFLAGS CGO_LDFLAGS".Split(' ');

    /// <summary>The project's toolchain, installed now if it is missing.</summary>
    public Launch Launch => field ??= planner.PlanIn(projects.Current.Start, GoArguments.OfOtherProgram);

    internal static GoVersion? GoLineOf(string goMod) =>
        ModuleFile.Scan(goMod, FileReader.Read(goMod, Limits.ModuleFile)).GoVersion;

    internal void RequireSuccess(ChildResult result, string problem, ToolSpec tool) =>
        RequireSuccess(result, problem, tool, go.Servers);

    /// <param name="servers">Text that names the servers whose addresses may hold a token.</param>
    internal static void RequireSuccess(ChildResult result, string problem, ToolSpec tool, string servers)
    {
        if (result.ExitCode != 0)
            throw new GoShimException(problem + TranscriptOf(result, tool, servers), HintFor(result, tool));
    }

    /// <summary>`go install` refuses a module whose go.mod has `replace` or `exclude` lines.</summary>
    private static string HintFor(ChildResult failure, ToolSpec tool) =>
        failure.Errors.Contains("interpreted differently", StringComparison.Ordinal)
            ? $"build it from its repository: in {ProjectFile.Name}, give [tools.{tool.Name}] "
                + $"git = \"URL\", ref = \"{tool.Version}\" and build = \"go install ./PATH\""
            : $"check the tool's entry ({tool.Place})";

    /// <summary>The output of `go` or git, which print the addresses that they could not read.</summary>
    internal string TranscriptOf(ChildResult result, ToolSpec tool) => TranscriptOf(result, tool, go.Servers);

    private static string TranscriptOf(ChildResult result, ToolSpec tool, string servers)
    {
        var transcript = tool.Git is null ? result.Transcript : result.Transcript.Replace(tool.Git.Url, tool.Package);
        var ofTool = string.Join(' ', tool.Variables.Select(variable => variable.Value));
        return Address.RedactWithin(transcript, $"{servers} {ofTool} {tool.Git?.Url}");
    }

    /// <summary>
    /// Runs a command outside the project, for the current platform, and without the user's build flags, because those
    /// flags are not part of the cache key.
    /// </summary>
    internal ChildResult Run(
        ToolSpec tool,
        IReadOnlyList<string> words,
        Resolution? compiler = null,
        string? folder = null,
        string? bin = null
    )
    {
        var launch = compiler is null ? Launch : Launch with { Resolution = compiler };
        List<VariableChange> changes =
        [
            .. launch.WithPath(),
            .. CleanGoEnvironment.Changes(go),
            .. CompilerForThisMachine(),
            .. tool.Variables,
            new("GOBIN", bin),
        ];
        return ChildProcess.Capture(Command.Find(words, changes, folder ?? launch.Toolchain.Bin), Interruption.Token);
    }

    /// <summary>Asks `go` about a tool's module. Unlike a build, this runs nothing that the repository names.</summary>
    internal ChildResult LookUp(ToolSpec tool, IReadOnlyList<string> arguments, string? goProxy = null)
    {
        List<VariableChange> changes =
        [
            .. Launch.WithPath(),
            .. CleanGoEnvironment.Changes(go),
            .. tool.Variables.Where(variable => ForLookUps.Contains(variable.Name)),
        ];
        if (goProxy is not null)
            changes.Add(new("GOPROXY", goProxy));
        var command = new Command(Launch.Toolchain.Go, arguments, changes) { Folder = Launch.Toolchain.Bin };
        return ChildProcess.Capture(command, Interruption.Token);
    }

    /// <summary>
    /// For a `tool` line: the modules whose code `go tool` would take from the repository, and not from a published
    /// version. Those are the main modules, and any that is replaced or vendored. Listing them runs none of them.
    /// </summary>
    internal List<string> UnpublishedModulesOf(ToolSpec tool)
    {
        // A vendored module has no folder of its own.
        const string Template =
            "{{with .Module}}{{if or .Main .Replace (not .Dir)}}"
            + "{{.Path}}{{with .Replace}} => {{.}}{{end}}{{end}}{{end}}";
        List<VariableChange> changes =
        [
            .. Launch.WithPath(),
            new("GOOS", Platform.Current.OS),
            new("GOARCH", Platform.Current.Arch),
        ];
        var command = new Command(Launch.Toolchain.Go, ["list", "-deps", "-f", Template, tool.Package], changes);
        var result = ChildProcess.Capture(command, Interruption.Token);
        RequireSuccess(result, $"cannot tell where the code of {tool.Package} comes from", tool);
        var lines = result.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return [.. lines.Distinct().Order(StringComparer.Ordinal)];
    }

    private static bool IsForElsewhere(Func<string, GoValue?> setting) =>
        (setting("GOOS")?.Text ?? Platform.Current.OS) != Platform.Current.OS
        || (setting("GOARCH")?.Text ?? Platform.Current.Arch) != Platform.Current.Arch;

    /// <summary>
    /// The user's C compiler settings. Settings that come with another platform's GOOS or GOARCH are ignored, because
    /// they are for cross-compiling.
    /// </summary>
    private IEnumerable<VariableChange> CompilerForThisMachine()
    {
        GoValue? ValueOf(string name)
        {
            if (!IsForElsewhere(setting => go[setting]) && go[name] is { FromFile: false } exported)
                return exported;
            return IsForElsewhere(go.Saved) ? null : go.Saved(name);
        }
        return ForC.Select(name => new VariableChange(name, ValueOf(name)?.Text));
    }
}
