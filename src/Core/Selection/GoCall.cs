using GoShim.Core.Configuration;
using GoShim.Core.Store;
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
    public GoRelease? SwitchTarget { get; init; }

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
                field = arguments.IgnoresGoWork ? modules.FindIgnoringGoWork(folder) : modules.Find(folder);
            hasLookedForModule = true;
            return field;
        }
    }

    /// <summary>Once something else has won, a module that cannot be read is for the real `go` to report.</summary>
    public ModuleFile? ModuleIfReadable => modules.IfReadable(() => Module);

    /// <summary>All that the module, the words and the surroundings ask of the Go that runs.</summary>
    public IReadOnlyList<Requirement> Requirements => field ??= GatherRequirements();

    /// <summary>True if it changes the GOTOOLCHAIN that `go env -w` saved, and no variable hides that.</summary>
    public bool ReplacesSavedGoToolchain =>
        arguments.WritesGoToolchain && go[GoToolchainSetting.Variable] is { FromFile: true };

    /// <summary>
    /// Null when unset. The saved value is passed over by the call that replaces it, or a bad one could never be
    /// undone.
    /// </summary>
    public GoToolchainSetting? GoToolchain => field ??= ReadGoToolchain();

    /// <summary>The same, but null for a lock or a release, which GOTOOLCHAIN=NAME+auto must not change.</summary>
    public GoToolchainSetting? GoToolchainForSelection => arguments.IgnoresEnvironment ? null : GoToolchain;

    /// <summary>True if the choice is a pin, and this is a call that a pin keeps from leaving its toolchain.</summary>
    public bool IsHeldBy(Choice choice) =>
        choice.Reason.IsPin && !arguments.BuildsRemotePackage && !arguments.NamesGoToolchain && !IsToldToSwitch;

    /// <summary>True if that Go, left to itself, would start by switching to the one that the module names.</summary>
    public bool WouldLeave(Toolchain toolchain)
    {
        // Up to 1.24, pkg@version took no notice of the module around it. A `go` that is switching has shown that it
        // does.
        var readsModule =
            !arguments.BuildsRemotePackage
            || SwitchTarget is not null
            || toolchain.Version?.CompareTo(GoFeatures.FirstWith(GoFeatures.ModuleBeforePackage)) >= 0;
        var maySwitch = GoToolchain is null or { MaySwitch: true };
        return readsModule && maySwitch && toolchain.IsOlderThan(ModuleIfReadable?.Demand);
    }

    /// <summary>
    /// True for a command that follows newer requirements, when the user has set GOTOOLCHAIN to let it.
    /// </summary>
    public bool IsToldToSwitch => arguments.Kind == CallKind.ChangesRequirements && GoToolchain is { MaySwitch: true };

    /// <summary>Before 1.21 a go line was only advice.</summary>
    private static MinimumGoRequirement? RequirementOfGoLine(ModuleFile file, RequirementScope scope) =>
        file.GoVersion is { } line
            ? new($"{file.Path}:{file.Go!.Number}", line, line.CanSwitch ? scope : RequirementScope.Environment)
            : null;

    private List<Requirement> GatherRequirements()
    {
        List<Requirement> requirements = [];
        if (ModuleIfReadable is { } module)
            AddRequirementsOfModule(module, requirements);
        requirements.AddRange(arguments.Requirements);
        if (arguments.IgnoresEnvironment)
            return requirements;

        var flags = SettingRequirements.FlagsOf(go);
        if ((arguments.ModFile ?? GoFlags.ValueOf("modfile", flags)) is { } modFile)
            AddRequirementsOfModFile(modFile, requirements);
        if (GoFlags.AreDebuggers(flags))
            requirements.Add(new DebuggerRequirement());
        requirements.AddRange(SettingRequirements.Of(go, arguments));
        return requirements;
    }

    /// <summary>The real `go` reads every module of a workspace.</summary>
    private void AddRequirementsOfModule(ModuleFile module, List<Requirement> requirements)
    {
        if (RequirementOfGoLine(module, RequirementScope.Module) is { } line)
            requirements.Add(line);
        requirements.AddRange(module.Requirements);
        if (module.Uses.Count > 0)
            requirements.AddRange(modules.RequirementsOfMembers(module));
    }

    /// <summary>The real `go` never switches for this file.</summary>
    private void AddRequirementsOfModFile(string name, List<Requirement> requirements)
    {
        if (folder is null || modules.ReadIfPossible(Path.Combine(folder, name)) is not { } file)
            return;
        if (RequirementOfGoLine(file, RequirementScope.Call) is { } line)
            requirements.Add(line);
        foreach (var requirement in file.Requirements.Select(requirement => requirement.Within(file.Path)))
        {
            requirements.Add(
                requirement switch
                {
                    MinimumGoRequirement least => least with { Scope = RequirementScope.Call },
                    PatchRequirement patch => patch with { Scope = RequirementScope.Call },
                    _ => requirement,
                }
            );
        }
    }

    private GoToolchainSetting? ReadGoToolchain()
    {
        var value = ReplacesSavedGoToolchain ? null : go[GoToolchainSetting.Variable];
        return value is null ? null : GoToolchainSetting.Parse(value);
    }
}
