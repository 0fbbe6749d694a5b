using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>Runs `go` on the exported source with nothing of this machine's that could change the bytes.</summary>
internal sealed class TargetCompiler(Engine engine, Launch launch, string module)
{
    private readonly List<VariableChange> environment =
    [
        .. launch.WithPath(),
        .. NeutralGo.Changes(engine.Go),
        new("CGO_ENABLED", "0"),
        new("CGO_CFLAGS", null),
        new("CGO_CPPFLAGS", null),
        new("CGO_CXXFLAGS", null),
        new("CGO_LDFLAGS", null),
        new(
            "GOWORK",
            new Project(engine, module).Nearest("go.work") is { } workspace ? Path.Join(workspace, "go.work") : "off"
        ),
    ];

    public List<Platform> KnownTargets() =>
        [
            .. Lines(Go("cannot list the targets", [], "tool", "dist", "list"))
                .Select(Platform.TryParse)
                .OfType<Platform>(),
        ];

    /// <summary>
    /// The import paths of the main packages: those named, else the module's top, else those under cmd/, else all.
    /// </summary>
    public List<string> MainPackages(IReadOnlyList<string>? named, string modulePath, IReadOnlyList<string> tags)
    {
        var all = Lines(
            Go(
                "cannot list the packages",
                [],
                [
                    "list",
                    "-e",
                    "-tags",
                    string.Join(',', tags),
                    "-f",
                    "{{if eq .Name \"main\"}}{{.ImportPath}}{{else}}!{{.ImportPath}}{{end}}",
                    "--",
                    .. named ?? ["./..."],
                ]
            )
        );
        if (
            named is not null
            && all.Find(path => path[0] == '!') is { } other
            && !named.Any(pattern => pattern.Contains("...", StringComparison.Ordinal))
        )
            throw new GoShimException($"{other[1..]} is not a main package", "correct `main` in [release]");
        var mains = all.FindAll(path => path[0] != '!');
        var commands = mains.FindAll(path => path.StartsWith(modulePath + "/cmd/", StringComparison.Ordinal));
        return mains.Count == 0
                ? throw new GoShimException(
                    $"{modulePath} has no main package to release",
                    "name one with `main` in [release]"
                )
            : named is not null ? mains
            : mains.Contains(modulePath) ? [modulePath]
            : commands.Count > 0 ? commands
            : mains;
    }

    public void Build(Platform target, string package, string output, ReleaseSpec spec, string linkerFlags)
    {
        string[] stamp =
            launch.Toolchain.Version is { } version && version < GoVersion.Parse("1.18") ? [] : ["-buildvcs=false"];
        Go(
            $"the build for {target.OS}/{target.Arch} failed",
            [.. spec.VariablesFor(target), new("GOOS", target.OS), new("GOARCH", target.Arch)],
            [
                "build",
                "-trimpath",
                .. stamp,
                "-tags",
                string.Join(',', spec.Tags),
                "-ldflags",
                linkerFlags,
                "-o",
                output,
                package,
            ]
        );
    }

    private static List<string> Lines(string text) =>
        [.. text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)];

    private string Go(string problem, IReadOnlyList<VariableChange> variables, params string[] arguments)
    {
        var result = ChildProcess.Capture(
            new(launch.Toolchain.Go, arguments, [.. environment, .. variables]) { Folder = module },
            Interruption.Token
        );
        return result.ExitCode == 0
            ? result.Output
            : throw new GoShimException(
                problem + result.Transcript,
                "fix that, commit, and run again; the output folder is as it was"
            );
    }
}
