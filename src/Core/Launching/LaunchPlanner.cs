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
        var entries = folders.Prepend(Toolchain.Bin).Append(SearchPath).OfType<string>();
        return [.. Changes, new("PATH", string.Join(Path.PathSeparator, entries))];
    }
}

/// <summary>What a call of `go` or `gofmt` becomes, and the toolchain that it belongs to.</summary>
public sealed record LaunchPlan(Command Command, Toolchain Toolchain);

/// <summary>Goes from a call to a command: select and resolve, install, set the environment.</summary>
public sealed class LaunchPlanner(
    ModuleFinder modules,
    CallResolver resolver,
    Provisioner provisioner,
    LaunchEnvironment environment,
    IReporter reporter
)
{
    public LaunchPlan Plan(string tool, string[] arguments)
    {
        var call = modules.CallIn(folder: null, GoArguments.Parse(tool, arguments));
        var resolution = provisioner.Provide(resolver.Resolve(call));
        var toolchain = resolution.Toolchain!;
        var changes = environment.ChangesFor(call, resolution.Choice, toolchain);
        if (tool == "go")
            HintIfPinIsTooOld(call, resolution.Choice, toolchain);

        var passedOn = call.Arguments.Request is null ? arguments : arguments[1..];
        return new(new(toolchain.Program(tool), passedOn, changes), toolchain);
    }

    /// <summary>What `go`, or `go +REQUEST`, would get in a folder, for running something else with it.</summary>
    public Launch Prepare(string? folder, Request? request = null)
    {
        var call = modules.CallIn(folder, request is null ? GoArguments.None : GoArguments.Asking(request));
        var resolution = provisioner.Provide(resolver.Resolve(call));
        var toolchain = resolution.Toolchain!;
        return new(toolchain, environment.ChangesFor(call, resolution.Choice, toolchain), environment.SearchPath);
    }

    /// <summary>The real `go` is about to blame a GOTOOLCHAIN that the user never set.</summary>
    private void HintIfPinIsTooOld(GoCall call, Choice choice, Toolchain toolchain)
    {
        if (!LaunchEnvironment.IsHeldByPin(call, choice))
            return;
        if (environment.ModuleIfReadable(call) is not { } module || !toolchain.IsOlderThan(module.GoVersion))
            return;
        var need = $"{module.Path}:{module.Go!.Number} needs go {module.GoVersion} or newer";
        reporter.Notice($"hint: {choice.Reason} pins {toolchain.Name}, but {need}");
    }
}
