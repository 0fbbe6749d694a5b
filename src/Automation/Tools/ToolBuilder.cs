using System.Text.Json;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>
/// Finds and builds tools with the real `go`, so that proxies, private modules and the checksum database work as they
/// do for the project.
/// </summary>
public sealed class ToolBuilder(Engine engine, Launch project)
{
    private static readonly GoVersion FirstBindingGoLine = GoVersion.Parse("1.21");

    private sealed record Module(string Path, string Version)
    {
        public override string ToString() => $"{Path}@{Version}";
    }

    /// <summary>The tool, with a query such as "latest" replaced by the version that it means today.</summary>
    public ToolSpec WithExactVersion(ToolSpec tool) => tool with { Version = FindModule(tool).Version };

    public (string Module, string H1) ModuleHash(ToolSpec tool)
    {
        var module = FindModule(tool);
        return ($"{module}", Download(tool, module).H1);
    }

    /// <param name="tool">One with an exact version.</param>
    /// <param name="folder">An empty folder to work in.</param>
    /// <param name="check">Sees the module and its hash before anything is compiled.</param>
    public BuiltTool Build(ToolSpec tool, string folder, Action<string, string> check)
    {
        var bin = Directory.CreateDirectory(Path.Join(folder, "bin")).FullName;
        if (tool.Git is { } git)
            return new(BuildFromGit(tool, git, Path.Join(folder, "source"), bin), "", "");

        var module = FindModule(tool);
        var (h1, goLine) = Download(tool, module);
        check($"{module}", h1);
        var launch = LaunchFor(tool, goLine);
        engine.Reporter.Notice($"building {tool} with {launch.Toolchain.Name}");
        string[] install =
        [
            "go",
            "install",
            .. tool.Tags.Count > 0 ? ["-tags", string.Join(',', tool.Tags)] : (string[])[],
            $"{tool}",
        ];
        var result = Run(launch, tool, install, bin: bin);
        // A dependency may need more than the tool's own go line says, and before 1.21 only a failed build tells.
        if (
            result.ExitCode != 0
            && Demanded(result.Errors) is { } demanded
            && demanded.CompareTo(launch.Toolchain.Version) > 0
        )
            result = Run(Newer(tool, demanded), tool, install, bin: bin);
        Require(result, $"cannot build {tool}", tool);
        return new(
            Directory.GetFiles(bin) is [var program]
                ? program
                : throw new GoShimException($"{tool} did not build into one program", "name a single main package"),
            $"{module}",
            h1
        );
    }

    /// <summary>The module with the longest path that could hold the package, which is Go's rule too.</summary>
    private Module FindModule(ToolSpec tool)
    {
        ChildResult? first = null;
        for (var path = tool.Package; path != ""; path = path[..Math.Max(0, path.LastIndexOf('/'))])
        {
            var result = Run(project, tool, ["go", "list", "-m", "-json", $"{path}@{tool.Version}"]);
            using var answer = JsonReading.TryParse(Encoding.UTF8.GetBytes(result.Output), JsonValueKind.Object);
            if (result.ExitCode == 0 && answer?.RootElement is { } found && found.Text("Version") != "")
                return new(path, found.Text("Version"));
            first ??= result;
        }
        throw new GoShimException(
            $"cannot find {tool}{first!.Transcript}",
            $"check the package and version ({tool.Place}), and GOPROXY"
        );
    }

    private (string H1, GoVersion? GoLine) Download(ToolSpec tool, Module module)
    {
        var result = Run(project, tool, ["go", "mod", "download", "-json", $"{module}"]);
        using var document = JsonReading.TryParse(Encoding.UTF8.GetBytes(result.Output), JsonValueKind.Object);
        var answer = document?.RootElement ?? default;
        // Go fetches and verifies a module that is too new for it, and only then complains.
        if (answer.Text("Sum") == "" || (result.ExitCode != 0 && Demanded(answer.Text("Error")) is null))
            throw new GoShimException(
                $"cannot download {module}{(result with { Output = answer.Text("Error") }).Transcript}",
                "check GOPROXY and GOSUMDB"
            );
        return (
            answer.Text("Sum"),
            ModuleFile.Scan("go.mod", FileReader.Read(answer.Text("GoMod"), Limits.ModuleFile)).GoVersion
        );
    }

    private Launch LaunchFor(ToolSpec tool, GoVersion? goLine) =>
        goLine is not null && goLine >= FirstBindingGoLine && project.Toolchain.Version is { } have && have < goLine
            ? Newer(tool, goLine)
            : project;

    private Launch Newer(ToolSpec tool, GoVersion needed)
    {
        engine.Reporter.Notice($"{tool} needs go {needed} or newer, and the project has {project.Toolchain.Name}");
        Request request = needed.IsLanguage ? new SeriesRequest(needed.Series) : new ExactRequest(needed);
        var toolchain = engine.Locator.Find(new SeriesRequest(needed.Series, needed))
            ?? engine
                .Provisioner.Provide(
                    engine.Resolver.Resolve(new(request, new(SelectionStep.Module, $"the tool {tool}")))
                )
                .Toolchain!;
        return project with { Toolchain = toolchain };
    }

    private static GoVersion? Demanded(string errors) =>
        errors
            .Split(["requires go >= ", "module requires Go "], StringSplitOptions.None)
            .Skip(1)
            .Select(rest => GoVersion.TryParse(rest.Split(' ', '\r', '\n')[0]))
            .Max();

    private string BuildFromGit(ToolSpec tool, GitSource git, string source, string bin)
    {
        engine.Reporter.Notice($"building {tool} with {project.Toolchain.Name}");
        Require(
            Run(project, tool, ["git", "clone", "--quiet", "--no-checkout", "--", git.Url, source]),
            $"cannot clone {tool.Package}",
            tool
        );
        Require(
            Run(project, tool, ["git", "checkout", "--quiet", tool.Version, "--"], source),
            $"cannot check out {tool}",
            tool
        );
        var launch = LaunchFor(
            tool,
            ModuleFile.Scan("go.mod", FileReader.Read(Path.Join(source, "go.mod"), Limits.ModuleFile)).GoVersion
        );
        foreach (var command in git.Build)
            Require(Run(launch, tool, command, source, bin), $"cannot build {tool}: `{command[0]}` failed", tool);

        string[] places = git.Bin is null
            ? [Path.Join(bin, tool.Name), Path.Join(source, tool.Name), Path.Join(source, "bin", tool.Name)]
            : [Path.Join(source, git.Bin)];
        return places
            .SelectMany(path => new[] { path + Platform.Current.ExecutableSuffix, path })
            .FirstOrDefault(File.Exists)
            ?? throw new GoShimException(
                $"the build of {tool} made no program called {git.Bin ?? tool.Name}",
                $"set `bin` to its path within the checkout ({tool.Place})"
            );
    }

    /// <summary>
    /// Runs outside the project, for this machine, and with none of the user's build flags: they are not part of the
    /// cache's key.
    /// </summary>
    private ChildResult Run(
        Launch launch,
        ToolSpec tool,
        IReadOnlyList<string> words,
        string? folder = null,
        string? bin = null
    )
    {
        List<VariableChange> changes =
        [
            .. launch.WithPath(),
            .. NeutralGo.Changes(engine.Go),
            .. tool.Variables,
            new("GOBIN", bin),
        ];
        return ChildProcess.Capture(Command.Find(words, changes, folder ?? launch.Toolchain.Bin), Interruption.Token);
    }

    private static void Require(ChildResult result, string problem, ToolSpec tool)
    {
        if (result.ExitCode != 0)
            throw new GoShimException(
                problem + result.Transcript.Replace(tool.Git?.Url ?? tool.Package, tool.Package),
                $"check the tool's entry ({tool.Place})"
            );
    }
}
