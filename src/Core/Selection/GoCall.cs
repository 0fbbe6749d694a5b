using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Formats;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// One call of `go`, as the real `go` would see it. Each file is read only once, when it is first needed.
/// </summary>
public sealed class GoCall(string? folder, GoArguments arguments, ModuleFinder modules, GoEnvironment go)
{
    /// <summary>
    /// When the real `go` switches toolchains, it sets this variable to the name that it looked up on PATH, such as
    /// go1.24.4, and passes on its arguments, including argv[0]. The toolchain of that name clears the variable, and
    /// does not switch again at start-up.
    /// </summary>
    public const string SwitchVariable = "GOTOOLCHAIN_INTERNAL_SWITCH_VERSION";

    private bool hasLookedForModule;

    /// <summary>The release that a real `go` is switching to, if such a switch started goshim.</summary>
    public GoRelease? SwitchTarget { get; init; }

    /// <summary>go or gofmt.</summary>
    public string Program { get; init; } = "go";

    /// <summary>
    /// The arguments for <see cref="Program"/>. Null when goshim only prepares a toolchain for some other command.
    /// </summary>
    public string[]? Words { get; init; }

    /// <summary>The folder that the call runs in. Null if that folder has been deleted.</summary>
    public string? Folder => folder;

    public GoArguments Arguments => arguments;

    /// <summary>The go.work or go.mod that the real `go` will read.</summary>
    public ModuleFile? Module
    {
        get
        {
            if (!hasLookedForModule)
                field = FindModule();
            hasLookedForModule = true;
            return field;
        }
    }

    /// <summary>
    /// The module file, or null if it cannot be read. When an earlier selection step has chosen the toolchain, goshim
    /// leaves it to the real `go` to report an unreadable module.
    /// </summary>
    public ModuleFile? ModuleIfReadable => modules.IfReadable(() => Module);

    /// <summary>The lowest go line that the workspace could have. Null outside a workspace.</summary>
    public GoVersion? HighestGoLineOfMembers =>
        ModuleIfReadable is { } workspace ? modules.MembersOf(workspace).Max(member => member.GoVersion) : null;

    /// <summary>The oldest Go that can build pkg@version. Null unless its go.mod is in the module cache.</summary>
    public GoVersion? GoLineOfPackage => field ??= ReadGoLineOfPackage();

    /// <summary>All requirements for the Go that runs: from the module, the arguments and the environment.</summary>
    public IReadOnlyList<Requirement> Requirements => field ??= GatherRequirements();

    /// <summary>
    /// True if the call changes the GOTOOLCHAIN that `go env -w` saved, and no environment variable overrides the saved
    /// value.
    /// </summary>
    public bool ReplacesSavedGoToolchain =>
        arguments.WritesGoToolchain && go[GoToolchainSetting.Variable] is { FromFile: true };

    /// <summary>
    /// The GOTOOLCHAIN setting; null when unset. A call that replaces the saved value ignores that value. Otherwise the
    /// user could never undo a bad value.
    /// </summary>
    public GoToolchainSetting? GoToolchain => field ??= ReadGoToolchain();

    /// <summary>
    /// Like <see cref="GoToolchain"/>, but null for a lock file or a release build, which GOTOOLCHAIN=NAME+auto must
    /// not affect.
    /// </summary>
    public GoToolchainSetting? GoToolchainForSelection => arguments.IgnoresEnvironment ? null : GoToolchain;

    /// <summary>The call's requirements that this version certainly does not meet.</summary>
    public List<MinimumGoRequirement> MinimumsMissedBy(GoVersion version) =>
        [.. Requirements.Select(requirement => requirement.MinimumMissedBy(version)).OfType<MinimumGoRequirement>()];

    /// <summary>
    /// True if the choice is a pin, and the real `go` must not switch away from the pinned toolchain in this call.
    /// </summary>
    public bool IsHeldBy(Choice choice) =>
        choice.Reason.IsPin && !arguments.BuildsRemotePackage && !arguments.NamesGoToolchain && !IsToldToSwitch;

    /// <summary>
    /// True if this toolchain, unless goshim prevents it, would switch at start-up to the version that the module
    /// names.
    /// </summary>
    public bool WouldLeave(Toolchain toolchain)
    {
        // Up to Go 1.24, pkg@version ignored the module of the working folder. If a `go` is switching now, that proves
        // that it does read the module.
        var readsModule =
            !arguments.BuildsRemotePackage
            || SwitchTarget is not null
            || toolchain.Version?.CompareTo(GoFeatures.FirstWith(Feature.ModuleBeforePackage)) >= 0;
        var maySwitch = GoToolchain is null or { MaySwitch: true };
        return readsModule && maySwitch && toolchain.IsOlderThan(ModuleIfReadable?.Demand);
    }

    /// <summary>
    /// True for `go get`, `go mod` or `go work` when the user has set GOTOOLCHAIN to a value that allows switching.
    /// </summary>
    public bool IsToldToSwitch => arguments.Kind == CallKind.ChangesRequirements && GoToolchain is { MaySwitch: true };

    /// <summary>Before 1.21 a go line was only advice.</summary>
    private static MinimumGoRequirement? RequirementOfGoLine(ModuleFile file, RequirementScope scope) =>
        file.GoVersion is { } line
            ? new($"{file.Path}:{file.Go!.Number}", line, line.CanSwitch ? scope : RequirementScope.Environment)
            : null;

    private ModuleFile? FindModule() =>
        arguments switch
        {
            { IgnoresUnrelatedWorkspace: true, IsForRelease: false } when modules.AreWorkspacesOff =>
                modules.FindModule(folder),
            { IgnoresUnrelatedWorkspace: true } => modules.FindIgnoringUnrelatedWorkspace(folder),
            { IsForRelease: true } => modules.FindIgnoringGoWork(folder),
            _ => modules.Find(folder),
        };

    private List<Requirement> GatherRequirements()
    {
        List<Requirement> requirements = [];
        if (ModuleIfReadable is { } module)
            AddRequirementsOfModule(module, requirements);
        requirements.AddRange(arguments.Requirements);
        if (arguments.IgnoresEnvironment)
            return requirements;

        var goFlags = GoCommandLine.OfGoFlags(go.Flags);
        if ((arguments.ModFile ?? goFlags.ValueOf("modfile")) is { } modFile)
            AddRequirementsOfModFile(modFile, requirements);
        requirements.AddRange(CommandRequirements.OfGoFlags(goFlags));
        requirements.AddRange(SettingRequirements.Of(go, arguments));
        if (
            OperatingSystem.IsMacOS()
            && MacOSRule.RequirementOn(Environment.OSVersion.Version, go, arguments) is { } uuid
        )
            requirements.Add(uuid);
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

    /// <summary>
    /// Adds the requirements of the file that -modfile names. The real `go` never switches toolchains for that file.
    /// </summary>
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

    private GoVersion? ReadGoLineOfPackage()
    {
        if (arguments.RemotePackage is not { } package || go.ModuleCache is not { } moduleCache)
            return null;
        var file = modules.FindInModuleCache(package, moduleCache);
        return file is null ? null : file.GoVersion ?? GoVersion.Parse("1.0");
    }

    private GoToolchainSetting? ReadGoToolchain()
    {
        var value = ReplacesSavedGoToolchain ? null : go[GoToolchainSetting.Variable];
        return value is null ? null : GoToolchainSetting.Parse(value);
    }
}
