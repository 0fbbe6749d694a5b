using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// One call of `go`, as the real one would see it. Each file is read when it is first needed, and once.
/// </summary>
public sealed class GoCall(string? folder, GoArguments arguments, ModuleFinder modules, GoEnvironment go)
{
    /// <summary>
    /// A `go` that switches sets this to the name that it looked up on PATH, and passes on its own arguments and its
    /// own first word. The toolchain of that name clears it, and does not switch at start-up.
    /// </summary>
    public const string SwitchVariable = "GOTOOLCHAIN_INTERNAL_SWITCH_VERSION";

    private bool hasLookedForModule;

    /// <summary>The release that a real `go` is switching to, if that is how goshim came to run.</summary>
    public Release? SwitchTarget { get; init; }

    /// <summary>go or gofmt.</summary>
    public string Program { get; init; } = "go";

    /// <summary>What that program is to be given. Null when goshim only readies a Go for some other command.</summary>
    public string[]? Words { get; init; }

    /// <summary>Null if it has been deleted.</summary>
    public string? Folder => folder;

    public GoArguments Arguments => arguments;

    /// <summary>The go.work or go.mod that the real `go` will read.</summary>
    public ModuleFile? Module
    {
        get
        {
            if (!hasLookedForModule)
                field = modules.Find(folder);
            hasLookedForModule = true;
            return field;
        }
    }

    /// <summary>
    /// The most that the call takes besides the go line: by its words, by the module's directives, or by those of any
    /// module of the workspace, all of which the real `go` reads.
    /// </summary>
    public Requirement? Requirement
    {
        get
        {
            var members = Module is { Uses.Count: > 0 } workspace ? modules.MembersOf(workspace) : [];
            var most = MostOf(Module?.Requirement, arguments.Requirement);
            foreach (var member in members)
            {
                if (member.Requirement is { } own)
                    most = MostOf(most, own with { Cause = $"{own.Cause} of {member.Path}" });
            }
            return most;
        }
    }

    /// <summary>True if it changes the GOTOOLCHAIN that `go env -w` saved, and no variable hides that.</summary>
    public bool ReplacesSavedGoToolchain =>
        arguments.WritesGoToolchain && go[GoToolchainSetting.Variable] is { FromFile: true };

    /// <summary>
    /// Null when unset. The saved value is passed over by the call that replaces it, or a bad one could never be
    /// undone.
    /// </summary>
    public GoToolchainSetting? GoToolchain => field ??= ReadGoToolchain();

    /// <summary>True if the choice is a pin, and this is a call that a pin keeps from leaving its toolchain.</summary>
    public bool IsHeldBy(Choice choice) =>
        choice.Reason.IsPin && !arguments.BuildsRemotePackage && !arguments.NamesGoToolchain && !IsToldToSwitch;

    /// <summary>
    /// True for a command that follows newer requirements, when the user has set GOTOOLCHAIN to let it.
    /// </summary>
    public bool IsToldToSwitch => arguments.Kind == CallKind.ChangesRequirements && GoToolchain is { MaySwitch: true };

    private static Requirement? MostOf(Requirement? left, Requirement? right) =>
        left is null || (right is not null && right.Version > left.Version) ? right : left;

    private GoToolchainSetting? ReadGoToolchain()
    {
        var value = ReplacesSavedGoToolchain ? null : go[GoToolchainSetting.Variable];
        return value is null ? null : GoToolchainSetting.Parse(value);
    }
}
