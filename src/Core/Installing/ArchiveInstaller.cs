using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>A file on this machine, and the SHA-256 that it must have.</summary>
public sealed record ArchiveFile(string Path, string Sha256);

/// <summary>Installs an archive that the user brought, under the name in its VERSION file.</summary>
public sealed class ArchiveInstaller(ToolchainStore store, Sharer sharer, Downloader downloader, IReporter reporter)
{
    /// <summary>What the receipt calls this source.</summary>
    internal const string Source = "archive";

    public InstallResult Install(ArchiveFile file)
    {
        if (!File.Exists(file.Path))
            throw new GoShimException($"there is no file {file.Path}", "check the path");
        var result = Install(file, replace: false);
        if (result.IsNew)
            sharer.Share([result.Toolchain.Release!]);
        return result;
    }

    /// <param name="replace">Install even if the release is there.</param>
    internal InstallResult Install(ArchiveFile file, bool replace)
    {
        var (path, sha256) = file;
        var key = $"archive-{sha256[..16]}";
        store.Sweep();
        using var stagingLock = store.Lock(key);
        using var run = new InstallRun(key, store, reporter);
        run.Begin();

        var offer = new Offer(Source, Address.Parse(path), "the --sha256 argument") { Sha256 = sha256 };
        var tree = downloader.Run(key, offer, download => BroughtArchive.Unpack(download, run.NewTree(prefix: "")));
        var root = BroughtArchive.FindRoot(tree);
        var release = ReleaseIn(root.Path);

        using var held = store.Lock(release.Name);
        if (!replace && AlreadyInstalled(release, sha256) is { } installed)
            return new(installed, IsNew: false);
        var toolchain = run.Publish(new(release, Platform.Current), root, offer);
        run.TryOut(toolchain);
        run.Announce(toolchain);
        return new(toolchain, IsNew: true);
    }

    /// <summary>Microsoft's build has upstream's VERSION, and must not take upstream's place.</summary>
    private static Release ReleaseIn(string root)
    {
        var version = TreeCheck.Inspect(root, expected: null);
        if (!Toolchain.IsMicrosoftGoEnv(FileReader.Read(Path.Join(root, "go.env"), Limits.SmallFile)))
            return new(version);
        var stated = FileReader.Read(Path.Join(root, "MICROSOFT_REVISION"), Limits.SmallFile);
        var isStated = int.TryParse(Encoding.UTF8.GetString(stated ?? []), out var revision) && revision > 0;
        return new(version, isStated ? revision : 1);
    }

    private Toolchain? AlreadyInstalled(Release release, string sha256)
    {
        if (store.Find(release) is not { } installed || store.ReceiptOf(release) is not { } receipt)
            return null;
        if (receipt.Sha256 == sha256)
            return installed;
        throw new GoShimException(
            $"{release} is already installed, from other bytes ({receipt.Location})",
            $"to replace it, first run `goshim uninstall {release.Request}`"
        );
    }
}
