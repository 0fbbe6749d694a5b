using System.Text.RegularExpressions;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Tests.RealGo;

/// <summary>Holds the table of what each Go knows to the sources of the real toolchains.</summary>
[Trait("Runs", "Once")]
public sealed class FeatureTableTests
{
    [Theory]
    [InlineData(FeatureKind.Directive)]
    [InlineData(FeatureKind.GoDebug)]
    [InlineData(FeatureKind.Experiment)]
    [InlineData(FeatureKind.Fips)]
    [InlineData(FeatureKind.ModuleFlag)]
    [InlineData(FeatureKind.Ability)]
    public void A_Go_is_said_to_know_a_name_just_when_its_source_has_it(FeatureKind kind)
    {
        var testbed = Needs.Testbed();
        var table = GoFeatures.Names(kind).ToList();
        List<string> mistakes = [];
        // The `godebug` directive came with 1.23, and a Go before 1.21 never gets a module of its own under `auto`.
        var first = GoVersion.Parse(kind == FeatureKind.GoDebug ? "1.23" : "1.21");
        foreach (var release in testbed.Releases)
        {
            var version = GoVersion.FromToolchainName(release);
            var inSource = NamesIn(testbed.GoRoot(release) + "/", kind).ToHashSet();
            if (version >= first)
                mistakes.AddRange(Mistakes(kind, version, table, inSource));
        }
        Assert.True(mistakes.Count == 0, string.Join('\n', mistakes));
    }

    private static Requirement RequirementOf(FeatureKind kind, string name) =>
        Requirement.For(kind, name, name, RequirementScope.Module);

    private static IEnumerable<string> Mistakes(
        FeatureKind kind,
        GoVersion version,
        List<string> table,
        HashSet<string> inSource
    )
    {
        bool IsSaidToKnow(string name) =>
            RequirementOf(kind, name).IsMetBy(version) && !RequirementOf(kind, name).IsDroppedBy(version);

        foreach (var name in table.Where(IsSaidToKnow).Except(inSource))
            yield return $"{version} is said to know {name}, and does not";
        // A release that came after the table may know more. Its names count as newer, which is safe.
        if (!GoFeatures.Studied.Contains(version))
            yield break;
        var toCheck = kind == FeatureKind.ModuleFlag ? inSource.Intersect(table) : inSource;
        foreach (var name in toCheck.Where(name => !IsSaidToKnow(name)))
            yield return $"{version} knows {name}, and is said not to";
    }

    private static IEnumerable<string> NamesIn(string root, FeatureKind kind)
    {
        string Source(string name) => File.Exists(root + name) ? File.ReadAllText(root + name) : "";
        static IEnumerable<string> All(string text, string pattern) =>
            Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value);

        const string Go = "src/cmd/go/internal/";
        switch (kind)
        {
            case FeatureKind.Directive:
                var cases = All(Source("src/cmd/vendor/golang.org/x/mod/modfile/rule.go"), "^\tcase (\".*):");
                return All(string.Concat(cases), "\"(\\w+)\"");
            case FeatureKind.GoDebug:
                return All(Source("src/internal/godebugs/table.go"), "^\t{Name: \"(\\w+)\", Package");
            case FeatureKind.Experiment:
                var fields = All(Source("src/internal/goexperiment/flags.go"), "^\t(\\w+) +bool");
                var words = All(Source("src/internal/buildcfg/exp.go"), "\"(none|regabi)\"");
                return fields.Select(field => field.ToLowerInvariant()).Concat(words);
            case FeatureKind.Fips:
                var snapshots = All(string.Join('\n', Sandbox.Names(root + "lib/fips140")), @"^(.*)\.(zip|txt)$");
                return snapshots.Concat(All(Source(Go + "fips140/fips140.go"), "\"(latest)\""));
            case FeatureKind.ModuleFlag:
                var commands = Source(Go + "modcmd/edit.go") + Source(Go + "modcmd/tidy.go");
                return All(commands, "Flag\\.\\w+\\(.*?\"(\\w+)\"");
            default:
                Dictionary<string, bool> abilities = new()
                {
                    [GoFeatures.WorkVendor] = Source(Go + "workcmd/vendor.go") != "",
                    [GoFeatures.GoAuth] = Source(Go + "cfg/cfg.go").Contains("GOAUTH"),
                    [GoFeatures.GoFips] = Source(Go + "cfg/cfg.go").Contains("GOFIPS140"),
                    [GoFeatures.MachOUuid] = Source("src/cmd/link/internal/ld/main.go")
                        .Contains("*flagHostBuildid = \"gobuildid\""),
                    [GoFeatures.ModuleBeforePackage] = Source(Go + "toolchain/select.go")
                        .Contains(GoFeatures.ModuleBeforePackage),
                    [GoFeatures.Modernising] = Directory.Exists(
                        root + "src/cmd/vendor/golang.org/x/tools/go/analysis/passes/modernize"
                    ),
                };
                return abilities.Where(ability => ability.Value).Select(ability => ability.Key);
        }
    }
}
