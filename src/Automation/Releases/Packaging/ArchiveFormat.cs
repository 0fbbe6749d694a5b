namespace GoShim.Automation.Releases.Packaging;

/// <summary>A .tar.gz, or a .zip for Windows, of the programs and the extra files.</summary>
internal sealed class ArchiveFormat : IPackageFormat
{
    public string Name => "archive";

    public static string FileName(Product product, TargetBuild build)
    {
        var stem = NameFrom(product.Naming.Archive, product, build)
            ?? $"{product.Name}-{product.Version}-{build.Suffix}";
        return stem + (IsZip(build) ? ".zip" : ".tar.gz");
    }

    /// <returns>Null if the files are at the archive's top.</returns>
    public static string? TopFolder(Product product, TargetBuild build) =>
        NameFrom(product.Naming.Folder, product, build);

    public IEnumerable<string> FileNames(Product product, TargetBuild build)
    {
        // Expand the folder's template now, so that a mistake in it is found before the build.
        _ = TopFolder(product, build);
        return [FileName(product, build)];
    }

    public void Write(Product product, TargetBuild build, string folder)
    {
        var top = TopFolder(product, build);
        var content = build.Files.Concat(product.Extras).Select(file => top is null ? file : file.Under(top));
        var files = StableArchives.Sorted(content);
        var bytes = IsZip(build) ? StableArchives.Zip(files, product.Time) : StableArchives.TarGz(files, product.Time);
        File.WriteAllBytes(Path.Join(folder, FileName(product, build)), bytes);
    }

    private static bool IsZip(TargetBuild build) => build.Platform.OS == "windows";

    private static string? NameFrom(TextTemplate? template, Product product, TargetBuild build) =>
        template is null
            ? null
            : Product.NameFrom(template, build.Target.AddTo(product.Values, product.Naming.Renames));
}
