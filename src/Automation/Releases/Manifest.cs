using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Signing;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases;

/// <summary>A toolchain's name and, if goshim installed it, the platform and the hashes of its archive.</summary>
public sealed record ManifestToolchain(string Name, string? Platform, string? Sha256, string? H1)
{
    /// <summary>
    /// The same toolchain has a different archive for each platform and download source. So two hashes are compared
    /// only if they are of the same kind and for the same platform.
    /// </summary>
    public bool Contradicts(ManifestToolchain other) =>
        Platform == other.Platform && (Differ(Sha256, other.Sha256) || Differ(H1, other.H1));

    private static bool Differ(string? left, string? right) => left is not null && right is not null && left != right;
}

/// <summary>
/// manifest.json: the inputs of a release, which are all that a rebuild needs. It does not record when or where the
/// build ran.
/// </summary>
/// <param name="Product">The release's name.</param>
/// <param name="Commit">The commit's hash.</param>
/// <param name="Module">The module's folder, from the repository's top.</param>
/// <param name="Toolchain">The toolchain that compiled the release.</param>
public sealed record Manifest(string Product, string Commit, string Module, ManifestToolchain Toolchain)
{
    public const string Name = "manifest.json";
    private const string FormatKey = "goshim_manifest";
    public const int NewestFormat = 3;

    /// <summary>Each as GOOS/GOARCH.</summary>
    public required IReadOnlyList<string> Targets { get; init; }

    /// <summary>The names of the packages that were made.</summary>
    public required IReadOnlyList<string> Files { get; init; }

    /// <summary>The file that `sign-command` writes, if there is one.</summary>
    public string? Signature { get; init; }

    /// <summary>The manifest's format version. Only a release in the newest format can be rebuilt.</summary>
    public long Format { get; init; } = NewestFormat;

    public string ChecksumsName { get; init; } = Checksums.Name;

    /// <summary>The signature files of individual packages. A rebuild cannot reproduce them.</summary>
    public IReadOnlyList<string> PackageSignatures { get; init; } = [];

    /// <summary>Set in a manifest that was read.</summary>
    public string? Version { get; private init; }

    /// <summary>True if --target left out a target that the project lists. Such a build is never published.</summary>
    public bool IsPartial { get; init; }

    public string? Tag { get; init; }
    public bool IsSnapshot { get; init; }

    /// <summary>The git remote's web address.</summary>
    public string? Remote { get; init; }

    /// <summary>Opens a release's folder, using the checksums file that its manifest names.</summary>
    public static ReleaseFolder FolderAt(string path) => new(path, Read(path)?.ChecksumsName ?? Checksums.Name);

    /// <returns>Null if the folder has no manifest that goshim wrote.</returns>
    public static Manifest? Read(string folder)
    {
        var path = Path.Join(folder, Name);
        using var document = JsonReading.TryParse(FileReader.Read(path, Limits.SmallFile) ?? [], JsonValueKind.Object);
        if (document?.RootElement is not { } root || root.Number(FormatKey) == 0)
            return null;
        if (root.Number(FormatKey) > NewestFormat)
            throw new NewerFormatException($"{path} was written by a newer goshim");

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
            Format = root.Number(FormatKey),
            ChecksumsName =
                Optional(root, "checksums") is { } name && Checksums.IsFileName(name) ? name : Checksums.Name,
            PackageSignatures = Texts(root, "package_signatures"),
            Version = Optional(root, "version"),
            IsPartial = root.Field("partial").ValueKind == JsonValueKind.True,
            Tag = Optional(root, "tag"),
            IsSnapshot = root.Field("snapshot").ValueKind == JsonValueKind.True,
            Remote = Optional(root, "remote"),
        };
    }

    /// <summary>
    /// The files that `sign-command` made of the checksums in this build. The hidden list of them may be lost on the
    /// way to another job, and then only the signature that this manifest names counts.
    /// </summary>
    /// <param name="hasCertificate">True if the command is known to write a certificate as well.</param>
    public List<string> CommandSignaturesIn(string folder, bool hasCertificate = false)
    {
        if (Signature is null)
            return [];
        var written = new WrittenFiles(folder);
        string[] certificate = hasCertificate ? [ChecksumsName + SignCommand.CertificateEnding] : [];
        var names = written.Exists ? written.Unchanged() : [Signature, .. certificate];
        return [.. new ReleaseFolder(folder, ChecksumsName).Companions().Intersect(names)];
    }

    public bool Agrees(Manifest other) => Product == other.Product && !Toolchain.Contradicts(other.Toolchain);

    /// <summary>One line for each way in which the checksums are not those that the build wrote.</summary>
    public IEnumerable<string> DifferencesFrom(Checksums checksums)
    {
        if (Version != $"{checksums.Version}")
            yield return $"{ChecksumsName} is of {checksums.Version}, and {Name} of {Version}";
        List<string> built = [.. Files, .. PackageSignatures, Name];
        var listed = checksums.Files.Select(file => file.Name).ToList();
        foreach (var name in built.Except(listed))
            yield return $"{name} is no longer in {ChecksumsName}";
        foreach (var name in listed.Except(built))
            yield return $"{name} is not part of the build";
    }

    public void Write(string folder, Product product, string goshimVersion)
    {
        var json = new JsonObject
        {
            [FormatKey] = Format,
            ["name"] = Product,
            ["version"] = $"{product.Version}",
            ["commit"] = Commit,
            ["commit_date"] = new GitCommit(Commit, product.Time).Date,
            ["module"] = Module,
            ["goshim"] = goshimVersion,
            ["toolchain"] = new JsonObject
            {
                ["name"] = Toolchain.Name,
                ["platform"] = Toolchain.Platform,
                ["sha256"] = Toolchain.Sha256,
                ["h1"] = Toolchain.H1,
            },
            ["targets"] = JsonWriting.Array(Targets),
            ["files"] = JsonWriting.Array(Files),
            ["signature"] = Signature,
            ["checksums"] = ChecksumsName,
            ["package_signatures"] = JsonWriting.Array(PackageSignatures),
            ["tag"] = Tag,
            ["snapshot"] = IsSnapshot,
            ["remote"] = Remote,
        };
        if (IsPartial)
            json["partial"] = true;
        File.WriteAllText(Path.Join(folder, Name), JsonWriting.Format(json));
    }

    private static string? Optional(JsonElement parent, string name) =>
        parent.Text(name) is { Length: > 0 } text ? text : null;

    private static List<string> Texts(JsonElement root, string name) =>
        [.. root.Items(name).Select(item => item.Text())];
}
