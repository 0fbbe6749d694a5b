using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>A toolchain that is ready to run, and the few changes to make to the environment for it.</summary>
public sealed record Launch(Toolchain Toolchain, IReadOnlyList<VariableChange> Changes, string? SearchPath)
{
    /// <summary>
    /// The changes for some other command, which is to find this toolchain, then these folders, first on PATH.
    /// </summary>
    public List<VariableChange> WithPath(params IEnumerable<string> folders)
    {
        var searchPath = Changes.LastOrDefault(change => change.Name == "PATH")?.Value ?? SearchPath;
        var entries = folders.Prepend(Toolchain.Bin).Append(searchPath).OfType<string>();
        return [.. Changes, new("PATH", string.Join(Path.PathSeparator, entries))];
    }
}

/// <summary>What a call of `go` or `gofmt` becomes, and the toolchain that it belongs to.</summary>
/// <param name="Command">Null when the call asked only that the toolchain be installed.</param>
public sealed record LaunchPlan(Command? Command, Toolchain Toolchain);

/// <summary>Goes from a call to a command: select and resolve, install, set the environment.</summary>
public sealed class LaunchPlanner(
    ModuleFinder modules,
    CallProvider provider,
    LaunchEnvironment environment,
    IReporter reporter
)
{
    /// <param name="name">go, gofmt, or the name of a release.</param>
    public LaunchPlan Plan(string name, string[] arguments)
    {
        var parsed = GoArguments.Parse(name == GoToolchainRules.AnyNewerRelease ? "go" : name, arguments);
        var call = name == "gofmt" ? modules.CallIn(folder: null, parsed) : modules.OwnCall(parsed);
        if (call.SwitchTarget?.Name == GoToolchainRules.AnyNewerRelease)
            return LetGoLookFurther(parsed, arguments);

        var resolution = provider.Provide(call);
        var toolchain = resolution.Toolchain!;
        if (parsed.Kind == CallKind.Download)
            return new(Command: null, toolchain);
        var changes = environment.ChangesFor(call, resolution);
        if (name != "gofmt")
            HintIfPinIsTooOld(call, resolution);

        var program = toolchain.Program(name == "gofmt" ? name : "go");
        var passedOn = parsed.Request is null ? arguments : arguments[1..];
        return new(new(program, passedOn, changes), toolchain);
    }

    /// <summary>What `go`, or `go +REQUEST`, would get in a folder, for running something else with it.</summary>
    public Launch Prepare(string? folder, Request? request = null) =>
        Prepare(modules.CallIn(folder, request is null ? GoArguments.None : GoArguments.None.Asking(request)));

    /// <summary>
    /// What a command of `goshim run` gets. Only a `go` that runs programs lets those leave the request, as after
    /// `go +REQUEST`.
    /// </summary>
    public Launch PrepareFor(Request request, IReadOnlyList<string> words)
    {
        var arguments = ArgumentsOf(words) is { Kind: CallKind.RunsPrograms } own ? own : GoArguments.None;
        return Prepare(modules.CallIn(folder: null, arguments.Asking(request)));
    }

    /// <summary>
    /// What a command of a task gets. If it is itself a call of `go` in that folder, it gets what it would in a shell.
    /// </summary>
    public Launch PrepareFor(string folder, IReadOnlyList<string> words) =>
        Prepare(modules.CallIn(folder, ArgumentsOf(words)));

    /// <summary>What a tool gets, which may call `go` as a generator may.</summary>
    public Launch PrepareForTool(string folder) => Prepare(modules.CallIn(folder, GoArguments.OfOtherProgram));

    private static GoArguments ArgumentsOf(IReadOnlyList<string> words)
    {
        if (words is not ["go", ..])
            return GoArguments.OfOtherProgram;
        var arguments = GoArguments.Parse("go", [.. words.Skip(1)]);
        var staysHere = arguments is { Request: null, Folder: null };
        return staysHere ? arguments : GoArguments.None;
    }

    private Launch Prepare(GoCall call)
    {
        var resolution = provider.Provide(call);
        return new(resolution.Toolchain!, environment.ChangesFor(call, resolution), environment.SearchPath);
    }

    /// <summary>
    /// No installed release was new enough for a `go get`. The same call runs again, free to download one.
    /// </summary>
    private LaunchPlan LetGoLookFurther(GoArguments parsed, string[] arguments)
    {
        var toolchain = provider.Provide(modules.CallIn(folder: null, parsed)).Toolchain!;
        VariableChange[] changes = [new(GoCall.SwitchVariable, null), new(GoToolchainSetting.Variable, "auto")];
        return new(new(toolchain.Go, arguments, changes), toolchain);
    }

    /// <summary>The real `go` is about to blame a GOTOOLCHAIN that the user never set.</summary>
    private void HintIfPinIsTooOld(GoCall call, Resolution resolution)
    {
        if (environment.ModuleBeyondPin(call, resolution) is not { } module)
            return;
        var need = $"{module.Path}:{module.Go!.Number} needs go {module.GoVersion} or newer";
        reporter.Notice($"hint: {resolution.Choice.Reason} pins {resolution.Name}, but {need}");
    }
}
