using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What the words of a `go get`, `go mod` or `go work` say about the Go that can run them.</summary>
internal static class ModuleCommands
{
    /// <summary>True if it can change a go or toolchain line, or starts a file of its own.</summary>
    public static bool CanFixModule(List<string> words) =>
        words switch
        {
            ["mod" or "work", "edit" or "init", ..] => true,
            ["mod", "tidy", ..] => GoFlags.ValueOf("go", words) is not null,
            ["get", ..] => words.Exists(word => word.Split('@') is ["go" or "toolchain", _]),
            _ => false,
        };

    /// <summary>What its words take that not every Go has.</summary>
    public static IEnumerable<Requirement> RequirementsOf(List<string> words)
    {
        // Before 1.27 it does not switch for a pattern such as ./..., and any Go needs a proxy's list to switch.
        if (words is ["get", ..])
            yield return new NewerGoRequirement("`go get`");
        // Unlike `go get`, tidy does not switch for a version that it is to write, or to be compatible with.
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
