using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GoShim.Tests.Manager;

/// <summary>Serves a vulnerability database from a fake site.</summary>
internal static class FakeVulnerabilities
{
    public static string Entry(string id, string module, string events) =>
        $$"""{"id":"{{id}}","summary":"A flaw","affected":[{"package":{"name":"{{module}}"},"ranges":[{"type":"SEMVER","events":[{{events}}]}]}]}""";

    public static void ServeVulnerabilities(this FakeSite site, IEnumerable<string> entries)
    {
        var ids = entries.Select(text => (Id: (string)JsonNode.Parse(text)["id"], Text: text)).ToList();
        ids.ForEach(entry => site.Files[$"/vulndb/ID/{entry.Id}.json"] = Encoding.UTF8.GetBytes(entry.Text));
        site.Files["/vulndb/index/db.json"] = """{"modified":"2026-08-21T17:00:00Z"}"""u8.ToArray();
        site.Files["/vulndb/index/modules.json"] = JsonSerializer.SerializeToUtf8Bytes(
            new[] { new { path = "stdlib", vulns = ids.Select(entry => new { id = entry.Id }) } }
        );
    }
}
