namespace GoShim.Core.Selection;

/// <summary>
/// Decides what a call of `go` asks for. It reads files and variables and nothing else: turning the request into a
/// release is the resolver's job. Where a folder is null, it is the working folder.
/// </summary>
public sealed class Selector(
    ModuleFinder modules,
    OverrideRules overrides,
    PinFinder pins,
    ModuleRules moduleRules,
    DefaultRule defaults
)
{
    /// <summary>Looks in one place that can ask for a toolchain. Nothing is read until it is called.</summary>
    private delegate Choice? Step();

    public Choice Select(GoCall call) =>
        OverrideRules.FromSwitch(call) is { } wanted ? ForSwitch(call, wanted) : FirstOf(Steps(call))!;

    public Choice SelectIn(string? folder = null) => Select(modules.CallIn(folder));

    /// <summary>What a folder's own files ask for, whatever the variables say.</summary>
    public Choice? SelectByFiles(string? folder = null) => FirstOf(FileSteps(modules.CallIn(folder)));

    /// <summary>The last step alone.</summary>
    public Choice Default(GoCall? call = null) => defaults.For(call ?? modules.CallIn());

    /// <summary>
    /// All that ask for something in a folder, the winner first. A loser that cannot be understood is left out.
    /// </summary>
    public List<Choice> Candidates(string? folder)
    {
        List<Choice> found = [];
        foreach (var step in Steps(modules.CallIn(folder)))
        {
            try
            {
                if (step() is { } choice && !found.Exists(earlier => earlier.Reason == choice.Reason))
                    found.Add(choice);
            }
            catch (GoShimException) when (found.Count > 0)
            {
                // A launch never gets as far as this step.
            }
        }
        return found;
    }

    public List<string> PassedOver(string? folder) => pins.PassedOver(folder ?? modules.StartFolder());

    private static Choice? FirstOf(IEnumerable<Step> steps)
    {
        foreach (var step in steps)
        {
            if (step() is { } choice)
                return choice;
        }
        return null;
    }

    /// <summary>
    /// A real `go` is switching, and found goshim under a release's name. It gets that release, unless it is run by a
    /// generator or a test of a pinned project, and the pin is what decides such a call.
    /// </summary>
    private Choice ForSwitch(GoCall call, Choice wanted)
    {
        if (!overrides.IsInsidePinnedCall)
            return wanted;
        var own = FirstOf(Steps(call))!;
        return call.IsHeldBy(own) ? own : wanted;
    }

    /// <summary>The order of docs/selection.md.</summary>
    private IEnumerable<Step> Steps(GoCall call)
    {
        yield return () => OverrideRules.FromArgument(call);
        yield return overrides.FromVariable;
        yield return () => OverrideRules.FromGoToolchain(call);
        yield return () => overrides.FromOwnTree(call);
        foreach (var step in FileSteps(call))
            yield return step;
        yield return () => defaults.For(call);
    }

    private IEnumerable<Step> FileSteps(GoCall call)
    {
        foreach (var place in pins.InProject(call.Folder))
            yield return () => pins.Read(place);
        yield return () => moduleRules.For(call);
        foreach (var place in pins.AboveProject(call.Folder))
            yield return () => pins.Read(place);
    }
}
