using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>
/// A package for each platform, and a launcher that depends on them all. npm installs the one that fits, with no
/// install script.
/// </summary>
internal sealed class NpmFormat : IPackageFormat
{
    public string Name => "npm";

    public bool TellsVariantsApart => false;

    public bool Takes(TargetBuild build) =>
        NodeOS(build.Platform.OS) is not null && NodeCpu(build.Platform.Arch) is not null;

    public IEnumerable<string> FileNames(Product product, TargetBuild build) =>
        [FileName(product, PackageName(product, build))];

    public string SpanningFileName(Product product) => FileName(product, PackageName(product));

    public void Write(Product product, TargetBuild build, string folder)
    {
        var name = PackageName(product, build);
        var manifest = Manifest(product, name);
        manifest["os"] = JsonWriting.Array([NodeOS(build.Platform.OS)!]);
        manifest["cpu"] = JsonWriting.Array([NodeCpu(build.Platform.Arch)!]);
        if (build.Musl)
            manifest["libc"] = JsonWriting.Array(["musl"]);
        manifest["preferUnplugged"] = true; // Yarn must keep a program on disk to run it.
        var licences = product.Extras.Where(file => PackedFile.IsLicenceName(file.Name));
        Pack(product, name, manifest, build.Files.Select(file => file.Under("bin")).Concat(licences), folder);
    }

    public void Finish(Product product, IReadOnlyList<TargetBuild> builds, string folder)
    {
        var name = PackageName(product);
        var launchers = new List<PackedFile>();
        var commands = new JsonObject();
        foreach (var program in builds[0].Programs)
        {
            var script = Template.Fill("launcher.js", new() { ["PACKAGE"] = name, ["PROGRAM"] = program.Name });
            launchers.Add(PackedFile.OfText($"bin/{program.Name}.js", script, executable: true));
            commands[program.Name] = launchers[^1].Name;
        }
        var platforms = new JsonObject();
        foreach (var build in builds)
            platforms[PackageName(product, build)] = VersionOf(product);

        var manifest = Manifest(product, name);
        manifest["bin"] = commands;
        manifest["optionalDependencies"] = platforms;
        Pack(product, name, manifest, launchers.Concat(product.Extras), folder);
    }

    private static string? NodeOS(string os) =>
        os switch
        {
            "windows" => "win32",
            "linux" or "darwin" or "freebsd" or "openbsd" or "netbsd" or "aix" or "android" => os,
            _ => null,
        };

    private static string? NodeCpu(string arch) =>
        arch switch
        {
            "amd64" => "x64",
            "386" => "ia32",
            "ppc64le" => "ppc64",
            "arm64" or "arm" or "s390x" or "riscv64" or "loong64" => arch,
            _ => null,
        };

    private static string PackageName(Product product)
    {
        var name = product.Name.ToLowerInvariant();
        if (product.Details.NpmScope?.Trim('@', '/') is not { } scope)
            return name;
        if (!Paths.IsPlainName(scope))
            throw new GoShimException(
                $"{Wording.Quote(scope)} is not an npm scope",
                "write it as in npm-scope = \"@acme\""
            );
        return $"@{scope.ToLowerInvariant()}/{name}";
    }

    private static string PackageName(Product product, TargetBuild build)
    {
        var name = $"{PackageName(product)}-{NodeOS(build.Platform.OS)}-{NodeCpu(build.Platform.Arch)}";
        return build.Musl ? $"{name}-musl" : name;
    }

    private static string VersionOf(Product product) => $"{product.Version with { Build = "" }}";

    private static string FileName(Product product, string name) =>
        $"{name.TrimStart('@').Replace('/', '-')}-{VersionOf(product)}.tgz";

    private static JsonObject Manifest(Product product, string name)
    {
        var details = product.Details;
        var manifest = new JsonObject
        {
            ["name"] = name,
            ["version"] = VersionOf(product),
            ["description"] = product.Summary,
        };
        if (details.License is not null)
            manifest["license"] = details.License;
        if (details.Homepage is not null)
            manifest["homepage"] = details.Homepage;
        // Trusted publishing refuses a package unless it names the repository that publishes it.
        if (details.Repository is not null)
            manifest["repository"] = new JsonObject { ["type"] = "git", ["url"] = $"git+{details.Repository}.git" };
        return manifest;
    }

    private static void Pack(
        Product product,
        string name,
        JsonObject manifest,
        IEnumerable<PackedFile> files,
        string folder
    )
    {
        var json = PackedFile.OfText("package.json", JsonWriting.Format(manifest, asciiOnly: true));
        var content = files.Append(json).Select(file => file.Under("package"));
        File.WriteAllBytes(Path.Join(folder, FileName(product, name)), StableArchives.TarGz(content, product.Time));
    }
}
