using System.Text.Json;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases;

/// <summary>A toolchain's name and, if goshim installed it, the platform and hash of what it came in.</summary>
public sealed record ManifestToolchain(string Name, string? Platform, string? Sha256, string? H1);

/// <summary>
/// manifest.json: what a release was built from, and so all that a rebuild needs. It holds nothing of the time or place
/// of the build.
/// </summary>
/// <param name="Product">The release's name.</param>
/// <param name="Commit">The commit's hash.</param>
/// <param name="Module">The module's folder, from the repository's top.</param>
/// <param name="Toolchain">What compiled it.</param>
public sealed record Manifest(string Product, string Commit, string Module, ManifestToolchain Toolchain)
{
    public const string Name = "manifest.json";
    private const string FormatKey = "goshim_manifest";
    private const int Format = 1;

    /// <summary>Each as GOOS/GOARCH.</summary>
    public required IReadOnlyList<string> Targets { get; init; }

    /// <summary>The names of the packages that were made.</summary>
    public required IReadOnlyList<string> Files { get; init; }

    /// <summary>The file that `sign-command` writes, if there is one.</summary>
    public string? Signature { get; init; }

    /// <returns>Null if the folder has none that goshim wrote.</returns>
    public static Manifest? Read(string folder)
    {
        using var document = JsonReading.TryParse(
            FileReader.Read(Path.Join(folder, Name), Limits.SmallFile) ?? [],
            JsonValueKind.Object
        );
        if (document?.RootElement is not { } root || root.Number(FormatKey) == 0)
            return null;
        if (root.Number(FormatKey) > Format)
            throw new GoShimException(
                $"{Path.Join(folder, Name)} was written by a newer goshim",
                "run `goshim selfupdate`"
            );

        var compiler = root.Field("toolchain");
        var toolchain = new ManifestToolchain(
            compiler.Text("name"),
            Optional(compiler, "platform"),
            Optional(compiler, "sha256"),
            Optional(compiler, "h1")
        );
        return new(root.Text("name"), root.Text("commit"), root.Text("module"), toolchain)
        {
            Targets = Texts(root, "targets"),
            Files = Texts(root, "files"),
            Signature = Optional(root, "signature"),
        };
    }

    /// <summary>
    /// One toolchain comes in a different archive for each system and source, so its hashes are compared only like with
    /// like.
    /// </summary>
    public bool Agrees(Manifest other)
    {
        static bool Same(string? left, string? right) => left is null || right is null || left == right;
        return Product == other.Product
            && (
                Toolchain.Platform != other.Toolchain.Platform
                || (Same(Toolchain.Sha256, other.Toolchain.Sha256) && Same(Toolchain.H1, other.Toolchain.H1))
            );
    }

    public void Write(string folder, Product product, string goshimVersion)
    {
        using var file = File.Create(Path.Join(folder, Name));
        using (
            var json = new Utf8JsonWriter(
                file,
                new()
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteStartObject();
            json.WriteNumber(FormatKey, Format);
            json.WriteString("name", Product);
            json.WriteString("version", product.Version.ToString());
            json.WriteString("commit", Commit);
            json.WriteString("commit_date", new GitCommit(Commit, product.Time).Date);
            json.WriteString("module", Module);
            json.WriteString("goshim", goshimVersion);
            json.WriteStartObject("toolchain");
            json.WriteString("name", Toolchain.Name);
            json.WriteString("platform", Toolchain.Platform);
            json.WriteString("sha256", Toolchain.Sha256);
            json.WriteString("h1", Toolchain.H1);
            json.WriteEndObject();
            WriteTexts(json, "targets", Targets);
            WriteTexts(json, "files", Files);
            json.WriteString("signature", Signature);
            json.WriteEndObject();
        }
        file.WriteByte((byte)'\n');
    }

    private static string? Optional(JsonElement parent, string name) =>
        parent.Text(name) is { Length: > 0 } text ? text : null;

    private static List<string> Texts(JsonElement root, string name) =>
        [.. root.Items(name).Select(item => item.Text())];

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }
}
