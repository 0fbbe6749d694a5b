namespace GoShim.Automation.Releases.Packaging;

/// <summary>NAME-VERSION-OS-ARCH.tar.gz, or .zip for Windows, with the programs and extra files at its top.</summary>
internal sealed class ArchiveFormat : IPackageFormat
{
    public string Name => "archive";

    public bool Write(Product product, TargetBuild build, string folder)
    {
        var files = StableArchives.Sorted(build.Files.Concat(product.Extras));
        var path = Path.Join(folder, $"{product.Name}-{product.Version}-{build.Suffix}");
        if (build.Platform.OS == "windows")
            File.WriteAllBytes(path + ".zip", StableArchives.Zip(files, product.Time));
        else
            File.WriteAllBytes(path + ".tar.gz", StableArchives.TarGz(files, product.Time));
        return true;
    }
}
