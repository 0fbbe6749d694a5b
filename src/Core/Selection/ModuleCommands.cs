using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// What the arguments of `go get`, `go mod` or `go work` say about the Go versions that can run the command.
/// </summary>
internal static class ModuleCommands
{
    /// <summary>True if the command can change a go or toolchain line, or creates a new go.mod or go.work.</summary>
    public static bool CanFixModule(List<string> words) =>
        words switch
        {
            ["mod" or "work", "edit" or "init", ..] => true,
            ["mod", "tidy", ..] => GoFlags.ValueOf("go", words) is not null,
            ["get", ..] => words.Exists(word => word.Split('@') is ["go" or "toolchain", _]),
            _ => false,
        };

    /// <summary>The requirements of the subcommands and flags that not every Go version has.</summary>
    public static IEnumerable<Requirement> RequirementsOf(List<string> words)
    {
        // Before 1.27, `go get` does not switch toolchains for a pattern such as ./..., and every Go version needs a
        // proxy's list of toolchains in order to switch.
        if (words is ["get", ..])
            yield return new NewerGoRequirement("`go get`");
        // Unlike `go get`, `go mod tidy` does not switch toolchains for the version in -go or -compat.
        string[] versionFlags = words is ["mod", "tidy", ..] ? ["go", "compat"] : [];
        foreach (var flag in versionFlags)
        {
            if (GoVersion.TryParse(GoFlags.ValueOf(flag, words)) is { } target)
                yield return new MinimumGoRequirement($"-{flag}={target}", target, RequirementScope.Call);
        }
        if (words is ["work", "vendor", ..])
            yield return Requirement.For(
                FeatureKind.Ability,
                GoFeatures.WorkVendor,
                "`go work vendor`",
                RequirementScope.Call
            );
        foreach (var flag in words.Select(GoFlags.NameOf).OfType<string>())
        {
            if (GoFeatures.ArrivalsOf(FeatureKind.ModuleFlag, flag) is [var since])
                yield return new MinimumGoRequirement($"-{flag}", since, RequirementScope.Call);
        }
    }
}
