using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// The requirements that come from Go's own settings, such as GOEXPERIMENT, and from the operating system.
/// </summary>
public static class SettingRequirements
{
    private const string Experiment = "GOEXPERIMENT";

    /// <summary>macOS 26 reports its version as 16 to a program that was linked for an earlier macOS.</summary>
    private const int MacOS26 = 16;

    public static List<Requirement> Of(GoEnvironment go, GoArguments arguments)
    {
        List<Requirement> requirements = [];
        if (go[Experiment] is { } experiments)
            requirements.AddRange(OfExperiments(experiments.Text));
        if (go[GoFeatures.GoFips] is { Text: not "off" } fips)
            requirements.AddRange(OfFips(fips.Text, arguments.Product));
        if (arguments.Kind == CallKind.ChangesRequirements && go[GoFeatures.GoAuth] is { Text: not "netrc" })
            requirements.Add(
                Ability(GoFeatures.GoAuth, arguments.FetchesModules ? new("only .netrc will be used") : null)
            );
        if (OperatingSystem.IsMacOS() && OfMacOS(Environment.OSVersion.Version, go, arguments) is { } uuid)
            requirements.Add(uuid);
        return requirements;
    }

    /// <returns>Null before macOS 26.</returns>
    public static MinimumGoRequirement? OfMacOS(Version system, GoEnvironment go, GoArguments arguments)
    {
        if (system.Major < MacOS26)
            return null;
        var isLinkedByGo = arguments.Product == CallProduct.Programs && !GoFlags.LinkExternally(FlagsOf(go));
        var isAtRisk = isLinkedByGo && go["GOOS"] is null or { Text: "darwin" };
        var warning = new SilentFailureWarning(
            "dyld may stop a program for a missing LC_UUID",
            "add -ldflags=-linkmode=external"
        );
        return Ability(GoFeatures.MachOUuid, isAtRisk ? warning : null) with { Cause = "macOS 26" };
    }

    internal static List<string> FlagsOf(GoEnvironment go) =>
        go["GOFLAGS"] is { } flags ? GoEnvironment.Words(flags.Text) ?? [] : [];

    /// <summary>
    /// The requirements of one argument of `go env -w` or `go env -u`. An older Go refuses a setting that it does not
    /// know.
    /// </summary>
    internal static IEnumerable<Requirement> ToSave(string word) =>
        word.Split('=', 2) switch
        {
            [Experiment, var value] => OfExperiments(value),
            [GoFeatures.GoFips or GoFeatures.GoAuth, ..] parts =>
            [
                Ability(parts[0], warning: null) with
                {
                    IsQuiet = false,
                },
            ],
            _ => [],
        };

    private static IEnumerable<Requirement> OfExperiments(string list)
    {
        foreach (var item in list.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            var name = item != "none" && item.StartsWith("no", StringComparison.Ordinal) ? item[2..] : item;
            yield return Requirement.For(
                FeatureKind.Experiment,
                name,
                $"{Experiment}={item}",
                RequirementScope.Environment
            );
        }
    }

    /// <summary>
    /// A Go that knows GOFIPS140 refuses a value that it does not support. An older Go ignores the variable.
    /// </summary>
    private static IEnumerable<Requirement> OfFips(string value, CallProduct product)
    {
        var cause = $"{GoFeatures.GoFips}={value}";
        var warning =
            product == CallProduct.Nothing
                ? null
                : new SilentFailureWarning("what it builds will not be a FIPS program");
        yield return Ability(GoFeatures.GoFips, warning) with
        {
            Cause = cause,
        };
        if (
            Requirement.For(FeatureKind.Fips, value, cause, RequirementScope.Environment)
            is not MinimumGoRequirement
                and var later
        )
            yield return later;
    }

    private static MinimumGoRequirement Ability(string name, SilentFailureWarning? warning) =>
        new(name, GoFeatures.FirstWith(name), RequirementScope.Environment)
        {
            IsQuiet = true,
            SilentFailureWarning = warning,
        };
}
