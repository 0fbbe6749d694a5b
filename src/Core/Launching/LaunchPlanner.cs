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
    public List<VariableChange> WithPath(params IEnumerable<string> folders) =>
        [
            .. Changes,
            new(
                "PATH",
                string.Join(Path.PathSeparator, folders.Prepend(Toolchain.Bin).Append(SearchPath).OfType<string>())
            ),
        ];
}

/// <summary>Works out the program that a call of `go` or `gofmt` becomes, and its environment.</summary>
public sealed class LaunchPlanner(Engine engine)
{
    private const string Local = "local",
        HopsVariable = "GOSHIM_INTERNAL_HOPS";
    private const int MostHops = 20;

    public (Command Command, Toolchain Toolchain) Plan(string tool, string[] arguments)
    {
        var call = GoArguments.Parse(tool, arguments);
        var selector = new Selector(engine, engine.Modules.StartFolder(call.Folder), call);
        var (resolution, changes) = Provide(selector);
        var toolchain = resolution.Toolchain!;
        if (
            tool == "go"
            && resolution.Choice.Reason.IsPin
            && !call.BuildsRemotePackage
            && !call.NamesGoToolchain
            && ModuleOrNone(selector) is { GoVersion: { } goLine } module
            && toolchain.Version is { } version
            && version < goLine
        )
        {
            engine.Reporter.Notice(
                $"hint: {resolution.Choice.Reason} pins {toolchain.Name}, but {module.Path}:{module.Go!.Number} needs go {goLine} or newer"
            );
        }
        return (new(toolchain.Program(tool), arguments[(call.Request is null ? 0 : 1)..], changes), toolchain);
    }

    /// <summary>What `go`, or `go +REQUEST`, would get in a folder, for running something else with it.</summary>
    public Launch Prepare(string? folder, Request? request = null)
    {
        var call = request is null ? GoArguments.None : GoArguments.Parse("go", [$"+{request}"]);
        var (resolution, changes) = Provide(new(engine, folder ?? engine.Modules.StartFolder(), call));
        return new(resolution.Toolchain!, changes, engine.Surroundings.Variable("PATH"));
    }

    private (Resolution Resolution, List<VariableChange> Changes) Provide(Selector selector)
    {
        var resolution = engine.Provisioner.Provide(engine.Resolver.Resolve(selector));
        var toolchain = resolution.Toolchain!;
        List<VariableChange> changes = [new("GOROOT", null)];
        if (GoToolchainFor(resolution, selector) is { } value)
            changes.Add(new(GoToolchainSetting.Variable, value));
        if (selector.Arguments.Request is not null)
            changes.Add(new(Selector.Variable, toolchain.Request.ToString()));
        if (toolchain is { Kind: ToolchainKind.System, Version: null })
            changes.Add(CountHop(toolchain));
        return (resolution, changes);
    }

    /// <returns>Null to leave GOTOOLCHAIN as it came.</returns>
    private string? GoToolchainFor(Resolution resolution, Selector selector)
    {
        var (call, toolchain) = (selector.Arguments, resolution.Toolchain!);
        if (
            toolchain.Release?.IsMicrosoft
            ?? Toolchain.IsMicrosoftGoEnv(
                engine.Surroundings.Read(Path.Join(toolchain.Root, "go.env"), Limits.SmallFile)
            )
        )
            return Local;
        if (call.NeverSwitches)
            return null;
        if (resolution.Choice.Reason.IsPin && !call.BuildsRemotePackage && !call.NamesGoToolchain)
            return Local;

        // What remains is to keep the real `go` from switching at start-up, with as little change as will do it.
        var setting = selector.GoToolchain;
        if (setting is null && engine.Go[GoToolchainSetting.Variable] is not null)
            return Local; // This call is undoing the file's value, which may be anything.
        var readsModule = setting is null or { Mode: not null };
        if (
            readsModule
            && !call.BuildsRemotePackage
            && ModuleOrNone(selector)?.Demand is { } demand
            && toolchain.Version is { } version
            && version < demand
        )
            return Local;
        if (setting?.Name is null)
            return null;
        var name = toolchain.Release?.Name ?? Local;
        var mode = setting.Mode
            ?? (call.BuildsRemotePackage && resolution.Choice.Reason.Step != SelectionStep.GoToolchain ? "auto" : null);
        return (mode is null ? name : $"{name}+{mode}") is var value && value != setting.Value.Text ? value : null;
    }

    /// <summary>Once something else has won, a module that cannot be read is for the real `go` to report.</summary>
    private ModuleFile? ModuleOrNone(Selector selector)
    {
        try
        {
            return selector.Module;
        }
        catch (GoShimException)
        {
            engine.Surroundings.StopTakingNotes();
            return null;
        }
    }

    /// <summary>
    /// A `go` that is in no GOROOT may be another manager's script, which may look for `go` on PATH in its turn.
    /// </summary>
    private VariableChange CountHop(Toolchain toolchain) =>
        (int.TryParse(engine.Surroundings.Variable(HopsVariable), out var hops) ? hops : 0) < MostHops
            ? new(HopsVariable, $"{hops + 1}")
            : throw new GoShimException(
                $"{toolchain.Go} keeps starting goshim, which would start it again",
                "take it off PATH, or ask for a version in place of `system`"
            );
}
