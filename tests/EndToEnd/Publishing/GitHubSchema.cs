using System.Text.Json;
using System.Text.Json.Nodes;

namespace GoShim.Tests.Publishing;

/// <summary>
/// GitHub's published OpenAPI description. A request must be one that it declares, with all that it requires; an answer
/// may leave fields out, but those that it has must be declared, with their types.
/// </summary>
public sealed class GitHubSchema
{
    private readonly JsonNode root = JsonNode.Parse(
        File.ReadAllBytes(Needs.NpmFile("@octokit/openapi/generated/api.github.com.json"))
    );

    public List<string> Violations { get; } = [];
    public int Checked { get; private set; }

    public void Check(WebRequest request, Reply reply)
    {
        Checked++;
        var place = $"{request.Method} {request.Path}";
        var method = request.Method == "HEAD" ? "get" : request.Method.ToLowerInvariant();
        // A ref is one parameter, slashes and all.
        var path = request.Path.Replace("/git/ref/tags/", "/git/ref/");
        var routes = root["paths"].AsObject().Where(route => Fits(route.Key, path) && route.Value[method] is not null);
        if (routes.OrderBy(route => route.Key.Count('{')).FirstOrDefault().Value?[method] is not { } operation)
        {
            Violations.Add($"{place} is not declared");
            return;
        }

        var declared = operation["parameters"].AsArray().Select(parameter => (string)Resolved(parameter)["name"]);
        var given = request.Target.Split('?', '&').Skip(1).Select(pair => pair.Split('=')[0]);
        Violations.AddRange(given.Except(declared).Select(name => $"{place} has no parameter {name}"));
        if (operation["requestBody"]?["content"]["application/json"]?["schema"] is { } asked)
            Check(JsonNode.Parse(request.Body), asked, place, isWhole: true);
        if (operation["responses"][$"{reply.Status}"] is not { } response)
            Violations.Add($"{place} is never answered with {reply.Status}");
        else if (
            reply.Headers.Contains("json")
            && Resolved(response)["content"]?["application/json"]["schema"] is { } answered
        )
            Check(JsonNode.Parse(reply.Body), answered, $"the answer to {place}", isWhole: false);
    }

    private static bool Fits(string template, string path) =>
        template.Count('/') == path.Count('/')
        && template
            .Split('/')
            .Zip(path.Split('/'))
            .All(pair => pair.First.StartsWith('{') || pair.First == pair.Second);

    private JsonNode Resolved(JsonNode node) =>
        node["$ref"] is { } link
            ? ((string)link).Split('/')[1..].Aggregate(root, (parent, name) => parent[name])
            : node;

    private void Check(JsonNode value, JsonNode schema, string place, bool isWhole)
    {
        schema = Resolved(schema);
        var type = value?.GetValueKind() switch
        {
            null => (bool?)schema["nullable"] == true ? (string)schema["type"] : "null",
            JsonValueKind.True or JsonValueKind.False => "boolean",
            JsonValueKind.Number => "integer",
            var kind => $"{kind}".ToLowerInvariant(),
        };
        if (
            type != (string)schema["type"]
            || schema["enum"]?.AsArray().Any(allowed => JsonNode.DeepEquals(allowed, value)) == false
        )
            Violations.Add($"{place} may not be {value?.ToJsonString()}");
        foreach (var item in value as JsonArray ?? [])
            Check(item, schema["items"], place + "[]", isWhole);
        foreach (var (name, member) in value as JsonObject ?? [])
        {
            if (schema["properties"]?[name] is { } property)
                Check(member, property, $"{place}.{name}", isWhole);
            else
                Violations.Add($"{place} has no field {name}");
        }
        if (isWhole && schema["required"] is JsonArray required)
            Violations.AddRange(
                required.Where(name => value[(string)name] is null).Select(name => $"{place} lacks {name}")
            );
    }
}
