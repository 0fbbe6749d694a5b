using System.Text.RegularExpressions;
using GoShim.Core.Formats;
using GoShim.Core.Versions;

namespace GoShim.Tests.RealGo;

/// <summary>
/// Holds the table of what each Go knows to the real toolchains. It shares no code with the script that writes the table.
/// </summary>
[Trait("Runs", "Once")]
public sealed class FeatureTableTests : Sandbox
{
    private const string GoSource = "src/cmd/go/internal/";
    private readonly Testbed testbed;
    private readonly List<string> mistakes = [];

    public FeatureTableTests()
    {
        testbed = UseTestbed();
        Env["GOTOOLCHAIN"] = "local";
    }

    [Theory]
    [InlineData(FeatureKind.Command)]
    [InlineData(FeatureKind.Directive)]
    [InlineData(FeatureKind.GoDebug)]
    [InlineData(FeatureKind.Experiment)]
    [InlineData(FeatureKind.Fips)]
    [InlineData(FeatureKind.Port)]
    [InlineData(FeatureKind.Ability)]
    public void A_Go_is_said_to_know_a_name_just_when_it_has_it(FeatureKind kind)
    {
        // The `godebug` directive came with 1.23.
        foreach (var release in ReleasesFrom(kind == FeatureKind.GoDebug ? "1.23" : "1.21"))
            Compare(release, GoFeatures.All(kind), [.. FeaturesOf(release, kind)]);
        Assert.Empty(mistakes);
    }

    /// <summary>NewFlagTests tries the other flags, which every Go from 1.21 on is said to have.</summary>
    [Fact]
    public void A_Go_is_said_to_know_a_flag_that_came_or_went_just_when_it_accepts_it()
    {
        var changed = GoFeatures.All(FeatureKind.Flag).FindAll(HasChangedSince121);
        foreach (var release in ReleasesFrom("1.21").Intersect(testbed.NewestOfEachSeries))
        {
            var refused = changed
                .GroupBy(flag => flag.Owner, flag => flag.Name)
                .SelectMany(flags =>
                    HelpOf(release)
                        .Refused(flags.Key, [.. flags])
                        .Select(name => new Feature(FeatureKind.Flag, name, flags.Key))
                );
            Compare(release, changed, [.. changed.Except(refused)]);
        }
        Assert.Empty(mistakes);
    }

    [Fact]
    public void A_Go_is_said_to_know_a_variable_or_a_processor_option_just_when_it_accepts_it()
    {
        var variables = GoFeatures.All(FeatureKind.Variable).FindAll(HasChangedSince121);
        var options = GoFeatures.All(FeatureKind.ProcessorOption).FindAll(HasChangedSince121);
        foreach (var release in ReleasesFrom("1.21"))
        {
            bool IsKnown(Feature variable) =>
                !Run($"GOENV={Temp}/env {GoOf(release)} env -u {variable.Name}").Err.Contains("unknown");
            var source = Source(release, "src/internal/buildcfg/cfg.go");
            bool IsParsed(Feature option) =>
                Regex.IsMatch(
                    source,
                    $@"(?ims)^func \w*{option.Owner}\((?:(?!^}}).)*"",?{Regex.Escape(option.Name)}"""
                );
            Compare(release, [.. variables, .. options], [.. variables.Where(IsKnown), .. options.Where(IsParsed)]);
        }
        Assert.Empty(mistakes);
    }

    [Fact]
    public void A_removed_godebug_setting_is_said_to_be_accepted_just_when_the_real_Go_accepts_it()
    {
        var settings = GoFeatures
            .All(FeatureKind.RemovedGoDebug)
            .SelectMany(key => "012".Select(value => $"{key.Name}={value}"));
        foreach (var setting in settings)
        {
            var path = Write("go.mod", $"module m\ngo 1.23\ngodebug {setting}\n");
            var requirements = ModuleFile.Scan(path, File.ReadAllBytes(path)).Requirements;
            foreach (var release in ReleasesFrom("1.23").Intersect(testbed.NewestOfEachSeries))
            {
                var version = GoVersion.FromToolchainName(release);
                var isSaidToAccept = requirements.All(each => each.IsMetBy(version) && !each.IsDroppedBy(version));
                if (isSaidToAccept != (Run($"{GoOf(release)} list -m").ExitCode == 0))
                    mistakes.Add($"{release} and godebug {setting}: the table says {isSaidToAccept}");
            }
        }
        Assert.Empty(mistakes);
    }

    [Fact]
    public void The_table_is_what_its_script_writes_from_the_saved_surveys()
    {
        var script = Checkout.PathOf("scripts/update-go-features.sh");
        Run($"GO={GoOf(testbed.Newest)} {script} --table {Work}/table.cs").Silent();
        Assert.Equal(File.ReadAllText(Checkout.PathOf("src/Core/Versions/GoFeatures.g.cs")), Read("table.cs"));
    }

    private static bool HasChangedSince121(Feature feature)
    {
        var history = GoFeatures.HistoryOf(feature);
        return !history.IsIn(GoVersion.Parse("1.21.0")) || history.Removal is not null;
    }

    private static IEnumerable<string> Matches(string text, string pattern) =>
        Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value);

    private IEnumerable<string> ReleasesFrom(string first) =>
        testbed.Releases.Where(release => GoVersion.FromToolchainName(release) >= GoVersion.Parse(first));

    private string GoOf(string release) => $"{testbed.GoRoot(release)}/bin/go";

    private GoHelp HelpOf(string release) => new(this, GoOf(release));

    private string Source(string release, string name)
    {
        var path = Path.Join(testbed.GoRoot(release), name);
        return File.Exists(path) ? File.ReadAllText(path) : "";
    }

    private void Compare(string release, List<Feature> listed, List<Feature> actual)
    {
        var version = GoVersion.FromToolchainName(release);
        var claimed = listed.FindAll(feature => GoFeatures.HistoryOf(feature).IsIn(version));
        mistakes.AddRange(claimed.Except(actual).Select(feature => $"{release} is said to know {feature}"));
        // A release that came after the surveys may know more. Its names count as newer, which is safe.
        if (GoFeatures.Surveyed.Contains(version))
            mistakes.AddRange(actual.Except(claimed).Select(feature => $"{release} is said to lack {feature}"));
    }

    private IEnumerable<Feature> FeaturesOf(string release, FeatureKind kind) =>
        kind switch
        {
            FeatureKind.Command => HelpOf(release)
                .Commands()
                .Select(command => command.Split(' '))
                .Select(words => new Feature(kind, words[^1], words.Length > 1 ? words[0] : "")),
            FeatureKind.Ability => AbilitiesOf(release),
            _ => NamesInSource(release, kind).Select(name => new Feature(kind, name)),
        };

    private IEnumerable<string> NamesInSource(string release, FeatureKind kind)
    {
        switch (kind)
        {
            case FeatureKind.Directive:
                var cases = Matches(
                    Source(release, "src/cmd/vendor/golang.org/x/mod/modfile/rule.go"),
                    "^\tcase (\".*):"
                );
                return Matches(string.Concat(cases), "\"(\\w+)\"");
            case FeatureKind.GoDebug:
                return Matches(Source(release, "src/internal/godebugs/table.go"), "^\t{Name: \"(\\w+)\", Package");
            case FeatureKind.Experiment:
                var fields = Matches(Source(release, "src/internal/goexperiment/flags.go"), "^\t(\\w+) +bool");
                var words = Matches(Source(release, "src/internal/buildcfg/exp.go"), "\"(none|regabi)\"");
                return fields.Select(field => field.ToLowerInvariant()).Concat(words);
            case FeatureKind.Fips:
                var files = string.Join('\n', Names($"{testbed.GoRoot(release)}/lib/fips140"));
                var latest = Matches(Source(release, GoSource + "fips140/fips140.go"), "\"(latest)\"");
                return Matches(files, @"^(.*)\.(zip|txt)$").Concat(latest);
            default:
                var ports = Matches(Source(release, "src/internal/platform/zosarch.go"), "^\t{(\"\\w+\", \"\\w+\")},");
                return ports.Select(port => port.Replace("\"", "").Replace(", ", "/"));
        }
    }

    private IEnumerable<Feature> AbilitiesOf(string release)
    {
        var root = testbed.GoRoot(release);
        Dictionary<Feature, bool> abilities = new()
        {
            [Feature.UuidByDefault] = Source(release, "src/cmd/link/internal/ld/main.go")
                .Contains("*flagHostBuildid = \"gobuildid\""),
            [Feature.UuidOnRequest] = Source(release, "src/cmd/link/internal/ld/macho.go").Contains("LC_UUID, 4)"),
            [Feature.ModuleBeforePackage] = Source(release, GoSource + "toolchain/select.go")
                .Contains("maybeSwitchForGoInstallVersion"),
            [Feature.WasmSupportInLib] = File.Exists($"{root}/lib/wasm/wasm_exec.js"),
            [Feature.Modernising] = Directory.Exists(
                $"{root}/src/cmd/vendor/golang.org/x/tools/go/analysis/passes/modernize"
            ),
        };
        return abilities.Where(ability => ability.Value).Select(ability => ability.Key);
    }
}
