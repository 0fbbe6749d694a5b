using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>A main package, and the name of its program.</summary>
internal sealed record MainPackage(string Program, string ImportPath);

/// <summary>Runs `go` on the exported source, without any local setting that could change the output.</summary>
internal sealed class TargetCompiler(ReleaseSource source, Launch launch, GoEnvironment go)
{
    private const string ListFormat = "{{if eq .Name \"main\"}}{{.ImportPath}}{{else}}!{{.ImportPath}}{{end}}";
    private static readonly GoVersion FirstWithVcsStamps = GoVersion.Parse("1.18");

    private readonly List<VariableChange> environment =
    [
        .. launch.WithPath(),
        .. CleanGoEnvironment.Changes(go),
        new("CGO_ENABLED", "0"),
        new("CGO_CFLAGS", null),
        new("CGO_CPPFLAGS", null),
        new("CGO_CXXFLAGS", null),
        new("CGO_LDFLAGS", null),
        new("GOWORK", source.Project.Nearest("go.work") is { } workspace ? Path.Join(workspace, "go.work") : "off"),
    ];

    private ReleaseSpec Spec => source.Spec;

    private string Tags => string.Join(',', Spec.Tags);

    /// <summary>Where a target's programs will be.</summary>
    public static TargetBuild Place(Target target, List<MainPackage> packages, string folder)
    {
        string PathOf(string program) =>
            Path.Join(folder, $"{target.Platform}{target.VariantSuffix}", program + target.Platform.ExecutableSuffix);
        return new(target, packages.ConvertAll(package => new BuiltProgram(package.Program, PathOf(package.Program))));
    }

    public List<Target> Targets()
    {
        var known = Go("cannot list the targets", [], "tool", "dist", "list")
            .Select(Platform.TryParse)
            .OfType<Platform>();
        return Spec.Targets(source.BuildRequest.Targets).Among([.. known], launch.Toolchain.Name);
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

    public void Build(TargetBuild build, List<MainPackage> packages, string linkerFlags)
    {
        var target = build.Target;
        List<VariableChange> variables =
        [
            .. Spec.VariablesFor(target),
            new("GOOS", target.OS),
            new("GOARCH", target.Arch),
        ];
        if (target.Variant is not null)
            variables.Add(new(target.VariantVariable!, target.Variant));
        string[] flags = ["-trimpath", .. Stamping(isOn: true), "-tags", Tags, "-ldflags", linkerFlags];
        foreach (var (package, program) in packages.Zip(build.Programs))
            Go(
                $"the build for {target} failed",
                variables,
                ["build", .. flags, "-o", program.Path, package.ImportPath]
            );
    }

    /// <summary>
    /// The -buildvcs flag. To stamp version information, `go` runs git, and git may run any program that the checkout's
    /// own git settings name.
    /// </summary>
    private string[] Stamping(bool isOn) =>
        launch.Toolchain.IsOlderThan(FirstWithVcsStamps) ? [] : [isOn ? "-buildvcs=true" : "-buildvcs=false"];

    /// <summary>
    /// Turns a `main` entry into a package pattern. A .go file means its package, and "cmd/app" means "./cmd/app".
    /// </summary>
    private string PatternFor(string main)
    {
        var folder = main.EndsWith(".go", StringComparison.Ordinal) ? main[..(main.LastIndexOf('/') + 1)] : main;
        var isBareFolder = !folder.StartsWith('.') && Directory.Exists(Path.Join(source.Project.Start, folder));
        var isImportPath =
            folder == source.ModulePath || folder.StartsWith(source.ModulePath + "/", StringComparison.Ordinal);
        return isBareFolder && !isImportPath ? "./" + folder : folder;
    }

    private static string HintFor(ChildResult failure)
    {
        bool Says(string words) => failure.Errors.Contains(words, StringComparison.OrdinalIgnoreCase);
        if (!Says("systemcrypto") && !Says("crypto backend") && !Says("crypto/internal/backend"))
            return "fix that, commit, and run again; the output folder is unchanged";
        return "Microsoft's Go needs cgo for the system's crypto: in [release.env], set CGO_ENABLED = \"1\" "
            + "to keep that, or MS_GO_NOSYSTEMCRYPTO = \"1\" for Go's own";
    }

    /// <summary>
    /// The main packages to build: those that `main` names, else the module's root package, else those under cmd/, else
    /// all of them.
    /// </summary>
    private List<string> MainImportPaths()
    {
        var named = Spec.Mains?.Select(PatternFor).ToList();
        var listed = Go(
            "cannot list the packages",
            [],
            ["list", "-e", .. Stamping(isOn: false), "-tags", Tags, "-f", ListFormat, "--", .. named ?? ["./..."]]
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

    /// <returns>The lines that `go` prints.</returns>
    private List<string> Go(string problem, IReadOnlyList<VariableChange> variables, params string[] arguments)
    {
        List<VariableChange> changes = [.. environment, .. variables];
        // If GOPROXY is exactly "off", Go stamps the commit with any pseudo-version that it has cached for the commit,
        // and not with the commit's tag. "off,off" avoids that.
        if (changes.FindLast(change => change.Name == "GOPROXY")?.Value == "off")
            changes.Add(new("GOPROXY", "off,off"));
        var command = new Command(launch.Toolchain.Go, arguments, changes) { Folder = source.Project.Start };
        var result = ChildProcess.Capture(command, Interruption.Token);
        if (result.ExitCode != 0)
            throw new GoShimException(problem + result.Transcript, HintFor(result));
        return [.. result.Output.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)];
    }
}
