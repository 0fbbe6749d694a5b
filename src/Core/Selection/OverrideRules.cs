using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What outranks a project's files.</summary>
public sealed class OverrideRules(Surroundings surroundings, Locator locator)
{
    public const string Variable = "GOSHIM_TOOLCHAIN";

    public static Choice? FromArgument(GoCall call) =>
        call.Arguments.Request is { } text ? Parse(text, new(SelectionStep.Argument, $"the argument +{text}")) : null;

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
