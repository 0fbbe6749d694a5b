using System.Text.Json.Nodes;
using GoShim.Core.Configuration;

namespace GoShim.Tests.Docs;

/// <summary>The JSON Schemas are complete.</summary>
public sealed class SchemaTests
{
    private const string OfSettings = "schemas/config.schema.json";

    private static JsonNode Project => JsonNode.Parse(Manual.Read("schemas/go-toolchain.schema.json"));

    [Fact]
    public void Every_key_has_a_description() => Assert.Empty(KeysWithoutDescription(Project));

    [Fact]
    public void The_schema_of_the_settings_is_generated_from_them()
    {
        var properties = new JsonObject(
            Setting.All.Select(setting => KeyValuePair.Create(setting.Key, (JsonNode)SchemaOf(setting)))
        )
        {
            ["oldest-later"] = Described("The floors of later series. Put them in `oldest` instead.", "string"),
            ["format"] = Described("The number of this file's format, which is 1", "integer"),
        };
        var schema = Described("goshim's settings, in config.toml or an administrator's policy.toml", "object");
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema["properties"] = properties;
        schema["additionalProperties"] = false;
        var expected = Core.Text.JsonWriting.Format(schema);
        if (Manual.IsToBeRewritten)
            File.WriteAllText(Checkout.PathOf(OfSettings), expected);
        Assert.Equal(expected, Manual.Read(OfSettings));
    }

    private static JsonObject Described(string description, params string[] types) =>
        new()
        {
            ["description"] = $"{description}.",
            ["type"] = new JsonArray([.. types.Select(type => (JsonNode)type)]),
        };

    private static JsonObject SchemaOf(Setting setting)
    {
        var schema = setting.Shape switch
        {
            SettingShape.Switch => Described(setting.Meaning, "boolean", "string"),
            SettingShape.Number => Described(setting.Meaning, "integer", "string"),
            SettingShape.List => Described($"{setting.Meaning}. Each item is {setting.Values}", "array", "string"),
            _ when setting == Setting.Oldest => Described(
                $"{setting.Meaning}: {setting.Values}",
                "string",
                "number",
                "array"
            ),
            _ => Described($"{setting.Meaning}: {setting.Values}", "string", "number"),
        };
        if (setting.Shape == SettingShape.Text && setting.Values.Split("one of ") is ["", var choices])
            schema["enum"] = new JsonArray([.. choices.Split(", ").Select(choice => (JsonNode)choice)]);
        if (setting.Default != "")
            schema["default"] = setting.Shape switch
            {
                SettingShape.Switch => (JsonNode)(setting.Default == "on"),
                SettingShape.Number => int.Parse(setting.Default),
                _ => setting.Default,
            };
        return schema;
    }

    private static IEnumerable<string> KeysWithoutDescription(JsonNode node)
    {
        if (node is not JsonObject schema)
            return (node as JsonArray ?? []).SelectMany(KeysWithoutDescription);
        var own = (schema["properties"] as JsonObject ?? []).Where(key => key.Value["description"] is null);
        return own.Select(key => key.Key).Concat(schema.SelectMany(member => KeysWithoutDescription(member.Value)));
    }
}
