using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What the go and toolchain lines of a go.mod or go.work ask for.</summary>
public sealed class ModuleRules(
    Settings settings,
    DefaultRule defaults,
    AnalyzerRule analyzers,
    FolderScope scope,
    Locator locator,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <returns>Null when there is no file, or it leaves the choice to the default.</returns>
    public Choice? For(GoCall call)
    {
        if (scope.IsInModuleCache(call.Folder))
            return ForDependency(call, isGoSourceTree: false);
        if (call.Module is not { } file)
            return null;
        return IsGoSourceTree(file) ? ForGoSourceTree(call, file) : ForProject(call, file);
    }

    private Choice? FromToolchainLine(GoCall call, ModuleFile file)
    {
        if (file.Toolchain is not { } line)
            return null;
        var reason = new Reason(SelectionStep.Module, file.Path, line.Number);
        if (Request.FromToolchainName(line.Value) is not { } request)
            return InvalidToolchainLine(call, reason, line.Value);
        var isOlderThanGoLine = GoVersion.FromToolchainName(line.Value)!.CompareTo(file.GoVersion) < 0;
        if (isOlderThanGoLine)
            return null;
        var declaration = new Declaration(DeclarationKind.ToolchainLine, reason, request);
        return new ToolchainLineChoice(declaration, settings[Setting.GoLine].Text, DefaultFor(call))
        {
            Requirements = call.Requirements,
        };
    }

    private static InvalidModuleChoice InvalidToolchainLine(GoCall call, Reason reason, string name)
    {
        const string Hint = "write a name such as `toolchain go1.23.5`, or remove the line";
        var problem = $"{reason}: {Wording.Quote(name)} is not a toolchain name";
        if (call.Arguments.WorksWithoutModule)
            return new(reason, name, new(problem, Hint));
        throw new GoShimException(problem, $"{Hint}; {ModuleChoice.HowToBypass}");
    }

    /// <summary>GOTOOLCHAIN=NAME+auto lets a module select nothing older than NAME.</summary>
    private static Choice RaisedToLeast(ModuleChoice choice, GoToolchainSetting? setting)
    {
        if (setting?.Least?.Floor is not { } least || choice.Request.Floor is not { } floor)
            return choice;
        choice = choice with { Least = least };
        if (floor >= least)
            return choice;
        if (choice.Request is SeriesRequest series && series.Series == least.Series)
            return choice with { Request = series with { AtLeast = least } };
        return new RaisedChoice(setting.Least, new(SelectionStep.Module, setting.Value.Place), choice);
    }

    private Choice? ForProject(GoCall call, ModuleFile file)
    {
        if (file.Oddity is { } oddity)
            reporter.Warn(
                $"{file.Path} {oddity}, so Go sees no go line in it",
                "save it as plain UTF-8, with LF endings"
            );
        if (file.LeavesToDefault)
            return null;
        var choice = FromToolchainLine(call, file) ?? FromGoLine(call, file);
        if (choice is GoLineChoice { DefaultMayStepIn: true } && call.Arguments.BuildsProgramsOfModule)
            choice = choice with { Requirements = [.. choice.Requirements, .. analyzers.RequirementsOf(file)] };
        return choice is ModuleChoice module ? RaisedToLeast(module, call.GoToolchainForSelection) : choice;
    }

    /// <summary>A dependency's toolchain line is for its maintainers; only its go line applies to its users.</summary>
    private DependencyChoice ForDependency(GoCall call, bool isGoSourceTree) =>
        new(FromGoLine(call, call.Module), defaults.OrOuterPin(call), isGoSourceTree);

    private Choice ForGoSourceTree(GoCall call, ModuleFile file)
    {
        var realPath = environment.RealPath(file.Path) ?? file.Path;
        if (locator.FindSystem() is { } system && Paths.IsWithin(realPath, system.Root))
            return new(new SystemRequest(), Reason.OwnTree);
        return ForDependency(call, isGoSourceTree: true);
    }

    private GoLineChoice? FromGoLine(GoCall call, ModuleFile? file)
    {
        if (file is not { Go: { } line, GoVersion: { } version })
            return null;
        // "go 1.20" is the same version as 1.20.0, but names the series as "go 1.22" does.
        var namesSeries = !version.IsPrerelease && line.Value.AsSpan().Count('.') < 2;
        Request written = namesSeries ? new SeriesRequest(version.Series) : new ExactRequest(version);

        var setting = settings[Setting.GoLine].Text;
        var isSetAside = call.Arguments.IsForRelease && setting == "minimum";
        var reading = GoLineReading.Of(isSetAside ? GoLineReading.Auto : setting, written);
        var declaration = new Declaration(
            DeclarationKind.GoLine,
            new(SelectionStep.Module, file.Path, line.Number),
            written
        );
        return new(declaration, version, reading, DefaultFor(call)) { Requirements = call.Requirements };
    }

    private Lazy<Choice> DefaultFor(GoCall call) => new(() => defaults.OrOuterPin(call));

    /// <summary>True for src/go.mod and src/cmd/go.mod of a Go that goshim does not manage.</summary>
    private bool IsGoSourceTree(ModuleFile file) =>
        file.Module?.Value switch
        {
            "std" => environment.Exists(Path.Join(file.Folder, "..", "src", "runtime")),
            "cmd" => environment.Exists(Path.Join(Path.Join(file.Folder, "..", ".."), "src", "runtime")),
            _ => false,
        };
}
