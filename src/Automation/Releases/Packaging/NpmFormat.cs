using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>
/// A package for each platform, and a launcher that depends on them all. npm installs the one that fits, with no
/// install script.
/// </summary>
internal sealed class NpmFormat : IPackageFormat
{
    public string Name => "npm";

    public bool Write(Product product, TargetBuild build, string folder)
    {
        if (NodePlatform(build.Platform) is not var (os, cpu))
            return false;
        var name = PackageName(product, build);
        var manifest = Manifest(product, name);
        manifest["os"] = new JsonArray(JsonValue.Create(os));
        manifest["cpu"] = new JsonArray(JsonValue.Create(cpu));
        if (build.Musl)
            manifest["libc"] = new JsonArray(JsonValue.Create("musl"));
        manifest["preferUnplugged"] = true; // Yarn must keep a program on disk to run it.
        Pack(product, name, manifest, build.Files.Select(file => file.Under("bin")), folder);
        return true;
    }

    public void Finish(Product product, IReadOnlyList<TargetBuild> builds, string folder)
    {
        var (name, programs) = (PackageName(product), builds[0].Programs.Select(program => program.Name).ToList());
        var manifest = Manifest(product, name);
        manifest["bin"] = new JsonObject(
            programs.Select(program => KeyValuePair.Create(program, (JsonNode?)$"bin/{program}.js"))
        );
        manifest["optionalDependencies"] = new JsonObject(
            builds.Select(build => KeyValuePair.Create(PackageName(product, build), (JsonNode?)VersionOf(product)))
        );
        var launchers = programs.Select(program =>
            PackedFile.OfText(
                $"bin/{program}.js",
                Template.Fill("launcher.js", ("PACKAGE", name), ("PROGRAM", program)),
                executable: true
            )
        );
        Pack(product, name, manifest, launchers.Concat(product.Extras), folder);
    }

    private static (string OS, string Cpu)? NodePlatform(Platform platform) =>
        (
            platform.OS switch
            {
                "windows" => "win32",
                "linux" or "darwin" or "freebsd" or "openbsd" or "netbsd" or "aix" or "android" => platform.OS,
                _ => null,
            },
            platform.Arch switch
            {
                "amd64" => "x64",
                "386" => "ia32",
                "ppc64le" => "ppc64",
                "arm64" or "arm" or "s390x" or "riscv64" or "loong64" => platform.Arch,
                _ => null,
            }
        )
            is ({ } os, { } cpu)
            ? (os, cpu)
            : null;

    private static string PackageName(Product product, TargetBuild? build = null)
    {
        var scope = product.Details.NpmScope?.Trim('@', '/');
        if (scope is not null && !Paths.IsPlainName(scope))
            throw new GoShimException(
                $"{Wording.Quote(scope)} is not an npm scope",
                "write it as in npm-scope = \"@acme\""
            );
        var platform =
            build is not null && NodePlatform(build.Platform) is var (os, cpu)
                ? $"-{os}-{cpu}{(build.Musl ? "-musl" : "")}"
                : "";
        return $"{(scope is null ? "" : $"@{scope}/")}{product.Name}{platform}".ToLowerInvariant();
    }

    private static string VersionOf(Product product) => $"{product.Version with { Build = "" }}";

    private static JsonObject Manifest(Product product, string name) =>
        new()
        {
            ["name"] = name,
            ["version"] = VersionOf(product),
            ["description"] = product.Summary,
            ["license"] = product.Details.License ?? "UNLICENSED",
        };

    private static void Pack(
        Product product,
        string name,
        JsonObject manifest,
        IEnumerable<PackedFile> files,
        string folder
    )
    {
        var json = PackedFile.OfText(
            "package.json",
            manifest.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n"
        );
        File.WriteAllBytes(
            Path.Join(folder, $"{name.TrimStart('@').Replace('/', '-')}-{VersionOf(product)}.tgz"),
            StableArchives.TarGz(files.Append(json).Select(file => file.Under("package")), product.Time)
        );
    }
}
