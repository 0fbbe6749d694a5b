using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using GoShim.Tests.Publishing;

namespace GoShim.Tests.Docs;

/// <summary>The JSON Schemas agree with the code that reads the files, and a real validator accepts every example.</summary>
[Trait("Runs", "Once")]
public sealed class SchemaTests : PublishSandbox
{
    private const string OfProject = "schemas/go-toolchain.schema.json";
    private const string OfSettings = "schemas/config.schema.json";
    private const string Release = "definitions/release/properties/publish/properties";

    private static JsonNode Project => JsonNode.Parse(Manual.Read(OfProject));

    /// <summary>goshim warns of an unknown key with a list of the keys that it reads in that table.</summary>
    [Theory]
    [InlineData("", "", "why")]
    [InlineData("properties/toolchain", "[toolchain]", "why")]
    [InlineData("definitions/moduleTool", "[tools.a]\npackage = 'a.test/a@v1.0.0'", "tool list")]
    [InlineData("definitions/gitTool", "[tools.a]\ngit = '/a'\nref = 'a'\nbuild = 'a'", "tool list")]
    [InlineData("definitions/prebuiltTool", "[tools.a]\nversion = '1'\nurl = '/a'", "tool list")]
    [InlineData(
        "definitions/platformOverride",
        "[tools.a]\nversion = '1'\nurl = '/a'\n[tools.a.platform.'*']",
        "tool list"
    )]
    [InlineData("definitions/task", "[tasks.a]\nrun = 'a'", "task a --dry-run")]
    [InlineData("definitions/parameter", "[tasks.a]\nrun = 'a'\n[tasks.a.params.b]\ndefault = 'c'", "task a --dry-run")]
    [InlineData("definitions/release", "[release]", "release publish")]
    public void Each_table_has_the_keys_that_goshim_reads(string place, string table, string command) =>
        Assert.Equal(KeysAt(place), KeysThatGoshimReads(table, command));

    [Fact]
    public void Each_destination_and_format_is_one_that_goshim_has()
    {
        Make("1.0.0");
        var destinations = At(Release).AsObject().Select(destination => destination.Key).ToList();
        Run($"{Publish} --to unheard-of").Fails($"they are {string.Join(", ", destinations)}\n");
        foreach (var name in destinations)
            Assert.Equal(
                KeysAt($"{Release}/{name}"),
                KeysThatGoshimReads($"[release.publish.{name}]", "release publish")
            );

        var formats = At("definitions/release/properties/formats")["anyOf"][0]["enum"].AsArray();
        Run("goshim release package dist --name app --version 1.0.0 --format unheard-of")
            .Says($"the formats are {string.Join(", ", formats)}\n");
    }

    [Fact]
    public void The_settings_have_the_keys_that_goshim_reads()
    {
        var properties = JsonNode.Parse(Manual.Read(OfSettings))["properties"].AsObject();
        Write($"{Home}/config.toml", "unheard-of = 1\n");
        Assert.Equal(properties.Select(property => property.Key).Order(), KeysIn(Run("goshim config list")));
    }

    [Fact]
    public void A_real_validator_accepts_every_example_and_refuses_a_mistake()
    {
        var examples = Manual.Pages.SelectMany(page => Manual.Blocks(page, "toml")).ToList();
        examples.Add(Manual.Read("examples/monorepo/go-toolchain.toml"));
        var bySchema = examples.ToLookup(text => Regex.IsMatch(text, @"(?m)^\[") ? OfProject : OfSettings);
        foreach (
            var (schema, mistake) in new[]
            {
                (OfProject, "[tasks.a]\nrn = 'a'\n"),
                (OfSettings, "go-line = 'newest'\n"),
            }
        )
        {
            var validate = $"{Needs.Program("check-jsonschema")} --schemafile {Checkout.PathOf(schema)}";
            var files = bySchema[schema].Select((text, index) => Write($"example{index}.toml", text)).ToList();
            Assert.InRange(files.Count, 2, int.MaxValue);
            Run($"{validate} {string.Join(' ', files)}").Ok();
            Run($"{validate} {Write("mistake.toml", mistake)}").Exits(1).Prints("mistake.toml");
        }
    }

    private static JsonNode At(string place) =>
        place.Split('/', StringSplitOptions.RemoveEmptyEntries).Aggregate(Project, (node, name) => node[name]);

    private static IEnumerable<string> KeysAt(string place) =>
        At(place)["properties"].AsObject().Select(key => key.Key).Order();

    private static IEnumerable<string> KeysIn(Result result) =>
        Regex.Match(result.Says("the keys here are").Err, "the keys here are (.*)").Groups[1].Value.Split(", ").Order();

    private IEnumerable<string> KeysThatGoshimReads(string table, string command)
    {
        Write("go-toolchain.toml", $"{table}\nunheard-of = 1\n");
        return KeysIn(Run($"goshim {command}"));
    }
}
