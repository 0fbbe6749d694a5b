using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// Decides which toolchain a call of `go` asks for. It reads only files and variables: turning the request into a
/// release is the resolver's job. A null folder parameter means the working folder.
/// </summary>
public sealed class Selector(
    ModuleFinder modules,
    PinFinder pins,
    PinRules pinRules,
    ModuleRules moduleRules,
    DefaultRule defaults,
    Locator locator,
    TrackedEnvironment environment
)
{
    public const string Variable = "GOSHIM_TOOLCHAIN";

    /// <summary>Set for the programs that `go` runs under a pin, when they do not get GOTOOLCHAIN=local.</summary>
    public const string PinnedVariable = "GOSHIM_INTERNAL_PINNED";

    /// <summary>Looks in one place that can ask for a toolchain. Nothing is read until it is called.</summary>
    private delegate Choice? Step();

    public Choice Select(GoCall call)
    {
        if (call.SwitchTarget is { } target)
            return ForSwitch(call, target);
        var choice = FirstOf(Steps(call), call)!;
        // A request in an argument or a variable is the user's explicit choice, so it applies to pkg@version too.
        var isFoldersChoice = choice.Reason.Step is >= SelectionStep.OwnTree and < SelectionStep.Default;
        if (call.Arguments.RemotePackage is not { } package || !isFoldersChoice)
            return choice;
        var goLine = package.IsAtFixedVersion ? call.GoLineOfPackage : null;
        return new RemotePackageChoice(choice, defaults.For(call), package.IsAtFixedVersion, goLine)
        {
            Outranked = choice.Outranked,
        };
    }

    public Choice SelectIn(string? folder = null) => Select(modules.CallIn(folder));

    /// <summary>What a folder's own files ask for, whatever the variables say.</summary>
    public Choice? SelectByFiles(string? folder = null) =>
        SelectByFiles(modules.CallIn(folder, GoArguments.ByFilesAlone));

    public Choice? SelectByFiles(GoCall call) => FirstOf(FileSteps(call), call);

    /// <summary>The choice of the last selection step alone: the default toolchain.</summary>
    public Choice Default(GoCall? call = null) => defaults.For(call ?? modules.CallIn());

    public List<string> Ignored(string? folder) => pins.Ignored(folder ?? modules.StartFolder());

    private static Choice? FirstOf(IEnumerable<Step> steps, GoCall call)
    {
        var rank = 0;
        foreach (var step in steps)
        {
            rank++;
            if (step() is not { } choice)
                continue;
            // A module's choice comes with its requirements, which may be more than those of the call.
            var requirements = choice is ModuleChoice ? choice.Requirements : call.Requirements;
            return choice with { Requirements = requirements, Outranked = ChoicesAfter(choice, steps, rank) };
        }
        return null;
    }

    /// <summary>A step that fails is left out, because a launch never gets as far as that step.</summary>
    private static IEnumerable<Choice> ChoicesAfter(Choice winner, IEnumerable<Step> steps, int rank)
    {
        if (winner.Overruled is { } overruled)
            yield return overruled;
        HashSet<Reason> seen = [winner.Reason];
        foreach (var step in steps.Skip(rank))
        {
            if (GoShimException.IgnoringErrors(step.Invoke) is { } choice && seen.Add(choice.Reason))
                yield return choice;
        }
    }

    /// <summary>
    /// Handles a real `go` that is switching toolchains and found goshim on PATH under a release's name. The call gets
    /// that release, with one exception: if a generator or a test of a pinned project made the call, and the pin
    /// applies to such a call, the pin wins.
    /// </summary>
    private Choice ForSwitch(GoCall call, GoRelease target)
    {
        var wanted = new Choice(target.Request, new(SelectionStep.Switch, "a `go` that is switching toolchains"));
        if (environment.Variable(PinnedVariable) is null)
            return wanted;
        var own = FirstOf(Steps(call), call)!;
        // The `go` may be switching because of the module's toolchain line, not because the package needs a newer Go.
        var isPackageUnderPin =
            call.Arguments.BuildsRemotePackage && own.Reason.IsPin && call.ModuleIfReadable?.Demand == target.Version;
        return call.IsHeldBy(own) || isPackageUnderPin ? own : wanted;
    }

    /// <summary>The order of docs/selection.md.</summary>
    private IEnumerable<Step> Steps(GoCall call)
    {
        yield return () => FromArgument(call);
        yield return FromVariable;
        yield return () => FromGoToolchain(call);
        yield return () => FromOwnTree(call);
        foreach (var step in FileSteps(call))
            yield return step;
        yield return () => defaults.For(call);
    }

    private IEnumerable<Step> FileSteps(GoCall call)
    {
        foreach (var place in pins.InProject(call.Folder))
            yield return () => pinRules.For(place, call);
        yield return () => moduleRules.For(call);
        foreach (var place in pins.AboveProject(call.Folder))
            yield return () => pins.Read(place);
    }

    private static Choice? FromArgument(GoCall call)
    {
        if (call.Arguments.Request is { } text)
            return Parse(text, new(SelectionStep.Argument, $"the argument +{text}"));
        return call.Arguments.Command is { } release
            ? new(release.Request, new(SelectionStep.Argument, $"the command {release}"))
            : null;
    }

    private Choice? FromVariable() =>
        environment.Variable(Variable) is { } text ? Parse(text, new(SelectionStep.Variable, Variable)) : null;

    private static Choice? FromGoToolchain(GoCall call) =>
        call.GoToolchain is { Forced: { } name } setting
            ? new(name, new(SelectionStep.GoToolchain, setting.Value.Place))
            : null;

    private Choice? FromOwnTree(GoCall call)
    {
        var owner = call.Folder is null ? null : locator.OwnerOf(call.Folder);
        return owner is null ? null : new(owner, Reason.OwnTree);
    }

    private static Choice Parse(string text, Reason reason) => new(Request.Parse(text, reason.Source), reason);
}
