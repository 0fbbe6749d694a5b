using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GoShim.Core.Text;

/// <summary>Writes JSON for people to read too: indented, with the same line endings on every system.</summary>
public static class JsonWriting
{
    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) =>
        new([.. items.Select(convert)]);

    public static JsonArray Array(IEnumerable<string> texts) => Array(texts, text => text);

    /// <param name="asciiOnly">Escape all non-ASCII characters, and the characters that are special in HTML.</param>
    public static string Format(JsonNode node, bool asciiOnly = false)
    {
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = asciiOnly ? null : JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes, options))
            node.WriteTo(writer);
        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }
}
