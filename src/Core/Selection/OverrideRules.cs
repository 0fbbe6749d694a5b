using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What outranks a project's files.</summary>
public sealed class OverrideRules(Surroundings surroundings, Locator locator)
{
    public const string Variable = "GOSHIM_TOOLCHAIN";

    /// <summary>
    /// Set for the programs that `go` runs under a pin, when they are not bound by GOTOOLCHAIN=local.
    /// </summary>
    public const string PinnedVariable = "GOSHIM_INTERNAL_PINNED";

    public bool IsInsidePinnedCall => surroundings.Variable(PinnedVariable) is not null;

    public static Choice? FromArgument(GoCall call)
    {
        if (call.Arguments.Request is { } text)
            return Parse(text, new(SelectionStep.Argument, $"the argument +{text}"));
        return call.Arguments.Command is { } release
            ? new(release.Request, new(SelectionStep.Argument, $"the command {release}"))
            : null;
    }

    public static Choice? FromSwitch(GoCall call) =>
        call.SwitchTarget is { } release
            ? new(release.Request, new(SelectionStep.Switch, "a `go` that is switching toolchains"))
            : null;

    public static Choice? FromGoToolchain(GoCall call) =>
        call.GoToolchain is { Forced: { } name } setting
            ? new(name, new(SelectionStep.GoToolchain, setting.Value.Place))
            : null;

    public Choice? FromVariable() =>
        surroundings.Variable(Variable) is { } text ? Parse(text, new(SelectionStep.Variable, Variable)) : null;

    public Choice? FromOwnTree(GoCall call)
    {
        var owner = call.Folder is null ? null : locator.OwnerOf(call.Folder);
        return owner is null ? null : new(owner, Reason.OwnTree);
    }

    private static Choice Parse(string text, Reason reason) => new(Request.Parse(text, reason.Source), reason);
}
