using System.Text.Json;

namespace GoShim.Core.Text;

/// <summary>Reads JSON from servers, where any field may be absent or of another type.</summary>
public static class JsonReading
{
    /// <returns>Null if the bytes are not JSON, or the top value is of another kind.</returns>
    public static JsonDocument? TryParse(byte[] bytes, JsonValueKind kind)
    {
        try
        {
            // Strings are decoded only when read, so bad UTF-8 would otherwise surface far from here.
            var isPlainUtf8 = System.Text.Unicode.Utf8.IsValid(bytes) && bytes is [not (0 or 0xEF), not 0, ..];
            var content = isPlainUtf8 ? bytes : Encoding.UTF8.GetBytes(TextFile.Decode(bytes).Text);
            var document = JsonDocument.Parse(content);
            if (document.RootElement.ValueKind == kind)
                return document;
            document.Dispose();
            return null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static JsonElement Field(this JsonElement element, string name) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out var field) ? field : default;

    public static string Text(this JsonElement element, string name) => element.Field(name).Text();

    public static string Text(this JsonElement element)
    {
        try
        {
            return element.ValueKind == JsonValueKind.String ? element.GetString()! : "";
        }
        catch (InvalidOperationException)
        {
            return ""; // The string has an escape for half of a surrogate pair.
        }
    }

    public static long Number(this JsonElement element, string name) =>
        element.Field(name) is { ValueKind: JsonValueKind.Number } field && field.TryGetInt64(out var number)
            ? number
            : 0;

    public static IEnumerable<JsonElement> Items(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : [];

    public static IEnumerable<JsonElement> Items(this JsonElement element, string name) => element.Field(name).Items();
}
