using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Calls;

/// <summary>The requirements that come from Go's own settings, such as GOEXPERIMENT.</summary>
internal static class SettingRequirements
{
    private const string Experiment = "GOEXPERIMENT";
    private const string Fips = "GOFIPS140";
    private const string Auth = "GOAUTH";

    public static List<Requirement> Of(GoEnvironment go, GoArguments arguments)
    {
        List<Requirement> requirements = [];
        if (go[Experiment] is { } experiments)
            requirements.AddRange(OfExperiments(experiments.Text));
        if (go[Fips] is { Text: not "off" } fips)
            requirements.AddRange(OfFips(fips.Text, arguments.LinksPrograms));
        if (arguments.Kind == CallKind.ChangesRequirements && go[Auth] is { Text: not "netrc" })
            requirements.Add(ToNotice(Auth, arguments.FetchesModules ? new("only .netrc will be used") : null));

        var target = new Platform(go["GOOS"]?.Text ?? Platform.Current.OS, go["GOARCH"]?.Text ?? Platform.Current.Arch);
        if (target != Platform.Current)
            requirements.Add(OfPort(target));
        foreach (var variable in GoFeatures.OwnersOf(FeatureKind.ProcessorOption))
        {
            if (go[variable] is { } options)
                requirements.AddRange(OfProcessor(variable, options.Text, isForTarget: Describes(variable, target)));
        }
        return requirements;
    }

    /// <summary>
    /// The requirements of one argument of `go env -w` or `go env -u`. An older Go refuses a name or a value that it
    /// does not know.
    /// </summary>
    public static IEnumerable<Requirement> ToSave(string word)
    {
        var parts = word.Split('=', 2);
        var variable = parts[0];
        var history = GoFeatures.HistoryOf(new(FeatureKind.Variable, variable));
        IEnumerable<Requirement> ofValue = parts switch
        {
            [Experiment, var value] => OfExperiments(value),
            [_, var value] when GoFeatures.OwnersOf(FeatureKind.ProcessorOption).Contains(variable) => OfProcessor(
                variable,
                value,
                isForTarget: true
            ),
            _ => [],
        };
        return history is { IsUniversal: true }
            ? ofValue
            : ofValue.Prepend(Requirement.For(history, variable, RequirementScope.Environment));
    }

    private static string[] ItemsOf(string list) => list.Split(',', StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<Requirement> OfExperiments(string list)
    {
        foreach (var item in ItemsOf(list))
        {
            var name = item != "none" && item.StartsWith("no", StringComparison.Ordinal) ? item[2..] : item;
            var experiment = new Feature(FeatureKind.Experiment, name);
            yield return Requirement.For(experiment, $"{Experiment}={item}", RequirementScope.Environment);
        }
    }

    /// <summary>
    /// A Go that knows GOFIPS140 refuses a value that it does not support. An older Go ignores the variable.
    /// </summary>
    private static IEnumerable<Requirement> OfFips(string value, bool linksPrograms)
    {
        var cause = $"{Fips}={value}";
        var notFips = new SilentFailureWarning("what it builds would not be a FIPS program") { StopsCall = true };
        var warning = linksPrograms ? notFips : null;
        var ofVariable = ToNotice(Fips, warning) with { Cause = cause };
        yield return ofVariable;
        var ofValue = Requirement.For(new Feature(FeatureKind.Fips, value), cause, RequirementScope.Environment);
        if (!ofValue.IsMetBy(ofVariable.Since) || ofValue.DroppedIn is not null)
            yield return ofValue;
    }

    private static Requirement OfPort(Platform target)
    {
        var history = GoFeatures.HistoryOf(new(FeatureKind.Port, target.Target));
        return Requirement.For(history, $"a build for {target.Target}", RequirementScope.Environment);
    }

    /// <summary>GOPPC64 describes ppc64 and ppc64le, for example.</summary>
    private static bool Describes(string variable, Platform target)
    {
        var architecture = variable["GO".Length..].ToLowerInvariant();
        return target.Arch == architecture || target.Arch == $"{architecture}le";
    }

    /// <summary>
    /// A Go that knows the variable refuses an unknown value, whatever it builds for. An older Go ignores the variable,
    /// which matters only in a build for that processor.
    /// </summary>
    private static IEnumerable<Requirement> OfProcessor(string variable, string list, bool isForTarget)
    {
        var firstWithVariable = GoFeatures.FirstWith(new(FeatureKind.Variable, variable));
        foreach (var option in ItemsOf(list))
        {
            var cause = $"{variable}={list}";
            var history = GoFeatures.HistoryOf(new(FeatureKind.ProcessorOption, option, variable));
            if (history is null || isForTarget)
                yield return Requirement.For(history, cause, RequirementScope.Environment);
            else if (history.Arrivals[0] > firstWithVariable)
                yield return new GapRequirement(cause, firstWithVariable, history.Arrivals[0]);
        }
    }

    /// <summary>The requirement for a variable that an older Go ignores without a word.</summary>
    private static MinimumGoRequirement ToNotice(string variable, SilentFailureWarning? warning) =>
        new(variable, GoFeatures.FirstWith(new(FeatureKind.Variable, variable)), RequirementScope.Environment)
        {
            IsQuiet = true,
            SilentFailureWarning = warning,
        };
}
