using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>A Debian package for each Linux target, with the programs in /usr/bin.</summary>
internal sealed class DebFormat : IPackageFormat
{
    public string Name => "deb";

    public bool Write(Product product, TargetBuild build, string folder)
    {
        if (
            build is not { Platform.OS: "linux", Musl: false }
            || Architecture(build.Platform.Arch) is not { } architecture
        )
            return false;
        var version = VersionOf(product.Version);
        var name = product.Name.ToLowerInvariant().Replace('_', '-');
        List<PackedFile> files =
        [
            .. build.Files.Select(file => file.Under("./usr/bin")),
            .. product.Extras.Select(file => file.Under($"./usr/share/doc/{name}")),
        ];
        var control = PackedFile.OfText(
            "./control",
            $"Package: {name}\n"
                + $"Version: {version}\n"
                + $"Architecture: {architecture}\n"
                + $"Maintainer: {Product.OneLine(product.Details.Maintainer) ?? name}\n"
                + $"Installed-Size: {files.Sum(file => (file.Content.Length + 1023) / 1024)}\n"
                + "Section: utils\n"
                + "Priority: optional\n"
                + $"Description: {product.Summary}\n"
        );

        using var deb = File.Create(Path.Join(folder, $"{name}_{version}_{architecture}.deb"));
        deb.Write("!<arch>\n"u8);
        WriteMember(deb, "debian-binary", "2.0\n"u8, product.Time);
        WriteMember(
            deb,
            "control.tar.gz",
            StableArchives.TarGz([control], product.Time, withFolders: true),
            product.Time
        );
        WriteMember(deb, "data.tar.gz", StableArchives.TarGz(files, product.Time, withFolders: true), product.Time);
        return true;
    }

    /// <summary>A tilde sorts a prerelease before its release, and a hyphen would start a Debian revision.</summary>
    private static string VersionOf(SemanticVersion version) =>
        version.Prerelease == "" ? version.Core : $"{version.Core}~{version.Prerelease.Replace('-', '.')}";

    private static string? Architecture(string arch) =>
        arch switch
        {
            "amd64" or "arm64" or "s390x" or "riscv64" or "loong64" or "ppc64" or "mips" => arch,
            "386" => "i386",
            "arm" => "armhf",
            "ppc64le" => "ppc64el",
            "mipsle" => "mipsel",
            "mips64le" => "mips64el",
            _ => null,
        };

    /// <summary>
    /// One member of an ar archive: a header of fixed columns, then the content, padded to an even length.
    /// </summary>
    private static void WriteMember(Stream ar, string name, ReadOnlySpan<byte> content, DateTimeOffset time)
    {
        const int Root = 0;
        const string Mode = "100644";
        var header =
            $"{name, -16}{time.ToUnixTimeSeconds(), -12}{Root, -6}{Root, -6}{Mode, -8}{content.Length, -10}`\n";
        ar.Write(Encoding.ASCII.GetBytes(header));
        ar.Write(content);
        ar.Write(content.Length % 2 == 0 ? [] : "\n"u8);
    }
}
