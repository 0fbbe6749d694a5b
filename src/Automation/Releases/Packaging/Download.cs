using GoShim.Core;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>The file that a package manager fetches for one target: its archive, else its one bare program.</summary>
/// <param name="Folder">The archive's top folder, if it has one.</param>
internal sealed record Download(string FileName, string Url, string Sha256, bool IsBare, string? Folder)
{
    public static void RequireUrl(Product product, string format)
    {
        if (product.Naming.DownloadUrl is { } template)
            _ = product.Values.With("file", "").Expand(template);
        else
            throw new GoShimException(
                $"the {format} file has to say where the downloads are",
                "set `repository` or `download-url`"
            );
    }

    public static Download Of(Product product, TargetBuild build, string folder)
    {
        var archive = ArchiveFormat.FileName(product, build);
        var isBare = !File.Exists(Path.Join(folder, archive));
        if (isBare && build.Programs.Count > 1)
            throw new GoShimException(
                "a package manager takes several programs in one archive",
                "add `archive` to `formats`"
            );
        var name = isBare ? BinaryFormat.FileName(build.Programs[0], build) : archive;
        var url = product.Values.With("file", Uri.EscapeDataString(name)).Expand(product.Naming.DownloadUrl!);
        var hash = Core.Trust.Sha256.OfFile(Path.Join(folder, name));
        return new(name, url, hash, isBare, isBare ? null : ArchiveFormat.TopFolder(product, build));
    }
}
