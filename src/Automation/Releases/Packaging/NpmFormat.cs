using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;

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
        if (NodeOS(build.Platform.OS) is not { } os || NodeCpu(build.Platform.Arch) is not { } cpu)
            return false;
        var name = PackageName(product, build);
        var manifest = Manifest(product, name);
        manifest["os"] = JsonWriting.Array([os]);
        manifest["cpu"] = JsonWriting.Array([cpu]);
        if (build.Musl)
            manifest["libc"] = JsonWriting.Array(["musl"]);
        manifest["preferUnplugged"] = true; // Yarn must keep a program on disk to run it.
        Pack(product, name, manifest, build.Files.Select(file => file.Under("bin")), folder);
        return true;
    }

    public void Finish(Product product, IReadOnlyList<TargetBuild> builds, string folder)
    {
        var name = PackageName(product);
        var launcher = builds.Any(build => build.Musl) ? "launcher.js" : "launcher-1.js";
        var launchers = new List<PackedFile>();
        var commands = new JsonObject();
        foreach (var program in builds[0].Programs)
        {
            var script = Template.Fill(launcher, new() { ["PACKAGE"] = name, ["PROGRAM"] = program.Name });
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
        var json = PackedFile.OfText("package.json", JsonWriting.Format(manifest, asciiOnly: true));
        var content = files.Append(json).Select(file => file.Under("package"));
        var fileName = $"{name.TrimStart('@').Replace('/', '-')}-{VersionOf(product)}.tgz";
        File.WriteAllBytes(Path.Join(folder, fileName), StableArchives.TarGz(content, product.Time));
    }
}
