using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What Go's own settings, and the system, ask of the Go that runs a call.</summary>
public static class SettingNeeds
{
    private const string Experiment = "GOEXPERIMENT";

    /// <summary>macOS 26 calls itself 16 to a program that was linked for an earlier one.</summary>
    private const int MacOS26 = 16;

    public static List<Need> Of(GoEnvironment go, GoArguments arguments)
    {
        List<Need> needs = [];
        if (go[Experiment] is { } experiments)
            needs.AddRange(OfExperiments(experiments.Text));
        if (go[GoFeatures.GoFips] is { Text: not "off" } fips)
            needs.AddRange(OfFips(fips.Text, arguments.Product));
        if (arguments.Kind == CallKind.ChangesRequirements && go[GoFeatures.GoAuth] is { Text: not "netrc" })
            needs.Add(Ability(GoFeatures.GoAuth, arguments.FetchesModules ? new("only .netrc will be used") : null));
        if (OperatingSystem.IsMacOS() && OfMacOS(Environment.OSVersion.Version, go, arguments) is { } uuid)
            needs.Add(uuid);
        return needs;
    }

    /// <returns>Null before macOS 26.</returns>
    public static LeastGoNeed? OfMacOS(Version system, GoEnvironment go, GoArguments arguments)
    {
        if (system.Major < MacOS26)
            return null;
        var isLinkedByGo = arguments.Product == CallProduct.Programs && !GoFlags.LinkExternally(FlagsOf(go));
        var isAtRisk = isLinkedByGo && go["GOOS"] is null or { Text: "darwin" };
        var harm = new Harm("dyld may stop a program for a missing LC_UUID", "add -ldflags=-linkmode=external");
        return Ability(GoFeatures.MachOUuid, isAtRisk ? harm : null) with { Cause = "macOS 26" };
    }

    internal static List<string> FlagsOf(GoEnvironment go) =>
        go["GOFLAGS"] is { } flags ? GoEnvironment.Words(flags.Text) ?? [] : [];

    /// <summary>For a word of `go env -w` or `-u`, which an older Go would refuse.</summary>
    internal static IEnumerable<Need> ToSave(string word) =>
        word.Split('=', 2) switch
        {
            [Experiment, var value] => OfExperiments(value),
            [GoFeatures.GoFips or GoFeatures.GoAuth, ..] parts =>
            [
                Ability(parts[0], harm: null) with
                {
                    IsQuiet = false,
                },
            ],
            _ => [],
        };

    private static IEnumerable<Need> OfExperiments(string list)
    {
        foreach (var item in list.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            var name = item != "none" && item.StartsWith("no", StringComparison.Ordinal) ? item[2..] : item;
            yield return Need.For(FeatureKind.Experiment, name, $"{Experiment}={item}", NeedScope.Surroundings);
        }
    }

    /// <summary>A Go that reads the variable refuses a value that it lacks. An older one does not look.</summary>
    private static IEnumerable<Need> OfFips(string value, CallProduct product)
    {
        var cause = $"{GoFeatures.GoFips}={value}";
        var harm = product == CallProduct.Nothing ? null : new Harm("what it builds will not be a FIPS program");
        yield return Ability(GoFeatures.GoFips, harm) with
        {
            Cause = cause,
        };
        if (Need.For(FeatureKind.Fips, value, cause, NeedScope.Surroundings) is not LeastGoNeed and var later)
            yield return later;
    }

    private static LeastGoNeed Ability(string name, Harm? harm) =>
        new(name, GoFeatures.FirstWith(name), NeedScope.Surroundings) { IsQuiet = true, Harm = harm };
}
