using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>A main package, and the name of its program.</summary>
internal sealed record MainPackage(string Program, string ImportPath);

/// <summary>Runs `go` on the exported source with nothing of this machine's that could change the bytes.</summary>
internal sealed class TargetCompiler(ReleaseSource source, Launch launch, GoEnvironment go)
{
    private const string ListFormat = "{{if eq .Name \"main\"}}{{.ImportPath}}{{else}}!{{.ImportPath}}{{end}}";
    private static readonly GoVersion FirstWithVcsStamps = GoVersion.Parse("1.18");

    private readonly List<VariableChange> environment =
    [
        .. launch.WithPath(),
        .. NeutralGo.Changes(go),
        new("CGO_ENABLED", "0"),
        new("CGO_CFLAGS", null),
        new("CGO_CPPFLAGS", null),
        new("CGO_CXXFLAGS", null),
        new("CGO_LDFLAGS", null),
        new("GOWORK", source.Project.Nearest("go.work") is { } workspace ? Path.Join(workspace, "go.work") : "off"),
    ];

    private ReleaseSpec Spec => source.Spec;

    private string Tags => string.Join(',', Spec.Tags);

    public List<Platform> Targets()
    {
        var known = Go("cannot list the targets", [], "tool", "dist", "list")
            .Select(Platform.TryParse)
            .OfType<Platform>();
        return Spec.Targets([.. known], source.Order.Targets, launch.Toolchain.Name);
    }

    public List<MainPackage> MainPackages()
    {
        var paths = MainImportPaths();
        if (paths is [var only] && Spec.Name is { } name)
            return [new(name, only)];
        var packages = paths.ConvertAll(path => new MainPackage(ToolSpec.ProgramName(path), path));
        if (packages.GroupBy(package => package.Program).FirstOrDefault(group => group.Count() > 1) is { } namesakes)
            throw new GoShimException(
                $"two main packages would both be called {namesakes.Key}",
                "choose with `main` in [release]"
            );
        return packages;
    }

    public TargetBuild Build(Platform target, List<MainPackage> packages, string folder) =>
        new(target, packages.ConvertAll(package => Build(target, package, folder)));

    private BuiltProgram Build(Platform target, MainPackage package, string folder)
    {
        var output = Path.Join(folder, $"{target}", package.Program + target.ExecutableSuffix);
        string[] stamp = launch.Toolchain.IsOlderThan(FirstWithVcsStamps) ? [] : ["-buildvcs=false"];
        string[] flags = ["-trimpath", .. stamp, "-tags", Tags, "-ldflags", source.LinkerFlags];
        List<VariableChange> variables =
        [
            .. Spec.VariablesFor(target),
            new("GOOS", target.OS),
            new("GOARCH", target.Arch),
        ];
        Go($"the build for {target.Target} failed", variables, ["build", .. flags, "-o", output, package.ImportPath]);
        return new(package.Program, output);
    }

    /// <summary>Those named, else the module's top, else those under cmd/, else all.</summary>
    private List<string> MainImportPaths()
    {
        var named = Spec.Mains;
        var listed = Go(
            "cannot list the packages",
            [],
            ["list", "-e", "-tags", Tags, "-f", ListFormat, "--", .. named ?? ["./..."]]
        );
        var namesEachOne =
            named is not null && !named.Any(pattern => pattern.Contains("...", StringComparison.Ordinal));
        if (namesEachOne && listed.Find(path => path.StartsWith('!')) is { } library)
            throw new GoShimException($"{library[1..]} is not a main package", "correct `main` in [release]");

        var module = source.ModulePath;
        var mains = listed.FindAll(path => !path.StartsWith('!'));
        if (mains.Count == 0)
            throw new GoShimException($"{module} has no main package to release", "name one with `main` in [release]");
        if (named is not null)
            return mains;
        if (mains.Contains(module))
            return [module];
        var commands = mains.FindAll(path => path.StartsWith(module + "/cmd/", StringComparison.Ordinal));
        return commands.Count > 0 ? commands : mains;
    }

    /// <returns>The lines that it prints.</returns>
    private List<string> Go(string problem, IReadOnlyList<VariableChange> variables, params string[] arguments)
    {
        var command = new Command(launch.Toolchain.Go, arguments, [.. environment, .. variables])
        {
            Folder = source.Project.Start,
        };
        var result = ChildProcess.Capture(command, Interruption.Token);
        if (result.ExitCode != 0)
            throw new GoShimException(
                problem + result.Transcript,
                "fix that, commit, and run again; the output folder is as it was"
            );
        return [.. result.Output.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)];
    }
}
