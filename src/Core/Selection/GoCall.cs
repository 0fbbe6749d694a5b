using GoShim.Core.Configuration;

namespace GoShim.Core.Selection;

/// <summary>
/// One call of `go`, as the real one would see it. Each file is read when it is first needed, and once.
/// </summary>
public sealed class GoCall(string? folder, GoArguments arguments, ModuleFinder modules, GoEnvironment go)
{
    private bool hasLookedForModule;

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

    /// <summary>True if it changes the GOTOOLCHAIN that `go env -w` saved, and no variable hides that.</summary>
    public bool ReplacesSavedGoToolchain =>
        arguments.WritesGoToolchain && go[GoToolchainSetting.Variable] is { FromFile: true };

    /// <summary>
    /// Null when unset. The saved value is passed over by the call that replaces it, or a bad one could never be
    /// undone.
    /// </summary>
    public GoToolchainSetting? GoToolchain => field ??= ReadGoToolchain();

    private GoToolchainSetting? ReadGoToolchain()
    {
        var value = ReplacesSavedGoToolchain ? null : go[GoToolchainSetting.Variable];
        return value is null ? null : GoToolchainSetting.Parse(value);
    }
}
