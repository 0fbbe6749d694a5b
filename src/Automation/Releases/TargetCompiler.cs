using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>A main package, and the name of its program.</summary>
internal sealed record MainPackage(string Program, string ImportPath);

/// <summary>Finds the targets and the main packages of the exported source, and compiles them.</summary>
internal sealed class TargetCompiler(ReleaseSource source, ReleaseGo go)
{
    private const string ListFormat = "{{if eq .Name \"main\"}}{{.ImportPath}}{{else}}!{{.ImportPath}}{{end}}";

    private ReleaseSpec Spec => source.Spec;

    private List<Platform> KnownPlatforms =>
        field ??= [
            .. go.Run("cannot list the targets", [], "tool", "dist", "list")
                .Select(Platform.TryParse)
                .OfType<Platform>(),
        ];

    /// <summary>Where a target's programs will be.</summary>
    public static TargetBuild Place(Target target, List<MainPackage> packages, string folder)
    {
        string PathOf(string program) =>
            Path.Join(folder, $"{target.Platform}{target.VariantSuffix}", program + target.Platform.ExecutableSuffix);
        return new(target, packages.ConvertAll(package => new BuiltProgram(package.Program, PathOf(package.Program))));
    }

    public List<Target> Targets() => Spec.Targets(source.BuildRequest.Targets).Among(KnownPlatforms, go.Toolchain.Name);

    /// <summary>True if the project lists a target that is not among these.</summary>
    public bool LeavesOutListed(List<Target> targets)
    {
        var listed = Spec.ListsTargets
            ? GoShimException.IgnoringErrors(() => Spec.Targets([]).Among(KnownPlatforms, go.Toolchain.Name))
            : null;
        return listed?.Except(targets).Any() == true;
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

    /// <summary>The modules must have been downloaded, because this `go` does not get the user's logins.</summary>
    public void Build(TargetBuild build, List<MainPackage> packages, string linkerFlags)
    {
        List<VariableChange> variables = [.. CleanGoEnvironment.OnlyListed(), .. go.VariablesFor(build.Target)];
        string[] flags = ["-trimpath", .. go.Stamping(isOn: true), "-tags", go.Tags, "-ldflags", linkerFlags];
        foreach (var (package, program) in packages.Zip(build.Programs))
            go.Run(
                $"the build for {build.Target} failed",
                variables,
                ["build", .. flags, "-o", program.Path, package.ImportPath]
            );
    }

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

    /// <summary>
    /// The main packages to build: those that `main` names, else the module's root package, else those under cmd/, else
    /// all of them.
    /// </summary>
    private List<string> MainImportPaths()
    {
        var named = Spec.Mains?.Select(PatternFor).ToList();
        var listed = go.Run(
            "cannot list the packages",
            [],
            ["list", "-e", .. go.Stamping(isOn: false), "-tags", go.Tags, "-f", ListFormat, "--", .. named ?? ["./..."]]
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
}
