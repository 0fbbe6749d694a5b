using System.Text.Json;

namespace GoShim.Automation.Releases;

/// <summary>manifest.json: what a release was built from, and so all that a rebuild needs. It holds nothing of the time or place of the build.</summary>
/// <param name="Commit">The commit's hash.</param>
/// <param name="Module">The module's folder, from the repository's top.</param>
/// <param name="Toolchain">The toolchain's name.</param>
/// <param name="Targets">Each as GOOS/GOARCH.</param>
/// <param name="Files">The names of the packages that were made.</param>
public sealed record Manifest(string Commit, string Module, string Toolchain, IReadOnlyList<string> Targets, IReadOnlyList<string> Files)
{
    public const string Name = "manifest.json";
    private const string FormatKey = "goshim_manifest";
    private const int Format = 1;

    /// <returns>Null if the folder has none that goshim wrote.</returns>
    public static Manifest? Read(string folder)
    {
        using var document = JsonReading.TryParse(FileReader.Read(Path.Join(folder, Name), Limits.SmallFile) ?? [], JsonValueKind.Object);
        return document?.RootElement is not { } root || root.Number(FormatKey) == 0 ? null
            : root.Number(FormatKey) > Format ? throw new GoShimException($"{Path.Join(folder, Name)} was written by a newer goshim", "run `goshim selfupdate`")
            : new(root.Text("commit"), root.Text("module"), root.Field("toolchain").Text("name"), Texts(root, "targets"), Texts(root, "files"));
    }

    public void Write(string folder, Packaging.Product product, Receipt? receipt, string goshimVersion)
    {
        using var file = File.Create(Path.Join(folder, Name));
        using (var json = new Utf8JsonWriter(file, new() { Indented = true, NewLine = "\n", Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteNumber(FormatKey, Format);
            json.WriteString("name", product.Name);
            json.WriteString("version", product.Version.ToString());
            json.WriteString("commit", Commit);
            json.WriteString("commit_date", new GitCommit(Commit, product.Time).Date);
            json.WriteString("module", Module);
            json.WriteString("goshim", goshimVersion);
            json.WriteStartObject("toolchain");
            json.WriteString("name", Toolchain);
            json.WriteString("platform", receipt?.Platform);
            json.WriteString("sha256", receipt?.Sha256);
            json.WriteString("h1", receipt?.H1);
            json.WriteEndObject();
            WriteTexts(json, "targets", Targets);
            WriteTexts(json, "files", Files);
            json.WriteEndObject();
        }
        file.WriteByte((byte)'\n');
    }

    private static List<string> Texts(JsonElement root, string name) => [.. root.Items(name).Select(item => item.Text())];

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }
}
