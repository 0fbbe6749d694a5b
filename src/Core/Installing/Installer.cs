using System.Diagnostics;
using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

public sealed record InstallOptions
{
    /// <summary>Who asked, for the messages.</summary>
    public string? AskedBy { get; init; }

    /// <summary>Hashes that the bytes must have, whatever a source says.</summary>
    public KnownHashes? Known { get; init; }

    /// <summary>Install even if it is there.</summary>
    public bool Replace { get; init; }

    /// <summary>
    /// Run `go version` afterwards, and remove the toolchain if it fails. A launch is about to run it anyway.
    /// </summary>
    public bool TryOut { get; init; }
}

/// <summary>Turns a release into an installed toolchain: lock, stage, check, publish.</summary>
public sealed class Installer(Engine engine)
{
    private const string ArchiveSource = "archive";
    private readonly ToolchainStore store = engine.Store;

    public Toolchain Install(Release release, InstallOptions options)
    {
        new Sweeper(engine.Home, store).Sweep();
        using var held = store.Lock(release.Name);
        // Another process may have finished this install while we waited for the lock.
        if (!options.Replace && store.Find(release) is { } installed)
            return installed;

        var watch = Stopwatch.StartNew();
        var wanted = new Wanted(release, release.PlatformHere) { Known = options.Known, AskedBy = options.AskedBy };
        var toolchain = engine.Offers.FirstThatServes(wanted, offer => InstallFrom(offer, wanted));
        return Finish(toolchain, options.TryOut, watch);
    }

    /// <summary>Installs an archive that the user brought, under the name in its VERSION file.</summary>
    /// <returns>The toolchain, and false if these same bytes were installed already.</returns>
    public (Toolchain Toolchain, bool IsNew) InstallArchive(string path, string sha256, bool replace = false)
    {
        var watch = Stopwatch.StartNew();
        var key = $"archive-{sha256[..16]}";
        new Sweeper(engine.Home, store).Sweep();
        using var stagingLock = store.Lock(key);
        return Staged(key, staging =>
        {
            var offer = new Offer(ArchiveSource, Address.Parse(path), "the --sha256 argument") { Sha256 = sha256 };
            var tree = engine.Downloader.Run(key, offer, download =>
                BroughtArchive.Unpack(download, new(store.NewStaging(key), ""))
            );
            var unpacked = BroughtArchive.FindRoot(tree);
            var root = unpacked.Path;
            var release = ReleaseOf(root, TreeCheck.Inspect(root, null));

            using var held = store.Lock(release.Name);
            if (!replace && store.Find(release) is { } installed && store.ReceiptOf(release) is { } receipt)
            {
                return receipt.Sha256 == sha256
                    ? (installed, false)
                    : throw new GoShimException(
                        $"{release} is already installed, from other bytes ({receipt.Location})",
                        $"to replace it, first run `goshim uninstall {release.Request}`"
                    );
            }
            return (
                Finish(
                    store.Publish(release, unpacked, ReceiptFor(offer, Platform.Current, tree)),
                    tryOut: true,
                    watch
                ),
                true
            );
        });
    }

    /// <summary>
    /// Installs a damaged toolchain again, from the bytes that its receipt names. The old tree stays until the new one
    /// is whole.
    /// </summary>
    public void Repair(Release release)
    {
        var receipt = store.ReceiptOf(release);
        var known = receipt is null
            ? engine.Locks.Holding(release, engine.SelectorAt())?.For(Platform.Current.For(release.Version))
            : new(receipt.Sha256, receipt.H1, "its earlier receipt");
        if (receipt is { Source: ArchiveSource, Sha256: { } sha256 })
            InstallArchive(receipt.Location, sha256, replace: true);
        else
            Install(
                release,
                new()
                {
                    Replace = true,
                    TryOut = true,
                    Known = known,
                }
            );
    }

    private Toolchain InstallFrom(Offer offer, Wanted wanted)
    {
        var name = wanted.Release.Name;
        engine.Fetcher.RequireAllowed(offer.Location);
        return Staged(name, staging =>
        {
            var size = offer.Size > 0 ? $" ({Wording.Size(offer.Size)})" : "";
            engine.Reporter.Notice(
                $"{(offer.Location.IsLocal ? "unpacking" : "downloading")} {name}{size} from {offer.Location}{Wording.AskedBy(wanted.AskedBy)}"
            );
            var tree = engine.Downloader.Run(name, offer, download =>
                Unpack(download, new(store.NewStaging(name), offer.ModulePrefix ?? "go/"), offer)
            );
            var files = offer.ModulePrefix is null ? tree.Files : ToolchainModule.RestoreGoMods(tree);
            TreeCheck.Inspect(staging, wanted.Release.Version);
            Interruption.ThrowIfReceived();
            return store.Publish(
                wanted.Release,
                new(staging, files, tree.Size),
                ReceiptFor(offer, wanted.Platform, tree)
            );
        });
    }

    private static StagedTree Unpack(GrowingFile download, StagedTree tree, Offer offer)
    {
        if (offer.Location.FileName.EndsWith(".zip", StringComparison.Ordinal))
            ZipUnpacker.Unpack(download, tree);
        else
            TarUnpacker.UnpackGzip(download, tree);
        if (offer.H1 is { } expected && ModuleHash.Of(tree.Prefix, tree.Entries) is var actual && actual != expected)
            throw SourceException.WrongHash(offer.Location, expected, offer.VouchedBy, actual);
        return tree;
    }

    private T Staged<T>(string key, Func<string, T> work)
    {
        var staging = store.NewStaging(key);
        try
        {
            return work(staging);
        }
        finally
        {
            FileMoves.TryDelete(staging);
        }
    }

    private Toolchain Finish(Toolchain toolchain, bool tryOut, Stopwatch watch)
    {
        try
        {
            if (tryOut)
                TreeCheck.RequireRuns(toolchain);
        }
        catch (GoShimException)
        {
            store.Remove(toolchain.Release!);
            throw;
        }
        engine.Reporter.Notice(
            $"installed {toolchain.Name} in {watch.Elapsed.TotalSeconds:0.0}s, verified by {store.ReceiptOf(toolchain.Release!)?.VouchedBy}"
        );
        return toolchain;
    }

    /// <summary>Microsoft's build has upstream's VERSION, and must not take upstream's place.</summary>
    private static Release ReleaseOf(string root, GoVersion version)
    {
        if (!Toolchain.IsMicrosoftGoEnv(FileReader.Read(Path.Join(root, "go.env"), Limits.SmallFile)))
            return new(version);
        var revision = FileReader.Read(Path.Join(root, "MICROSOFT_REVISION"), Limits.SmallFile);
        return new(
            version,
            int.TryParse(Encoding.UTF8.GetString(revision ?? []), out var number) && number > 0 ? number : 1
        );
    }

    private static Receipt ReceiptFor(Offer offer, Platform platform, StagedTree tree) =>
        new(platform.ToString(), offer.Source, offer.Location.ToString(), offer.VouchedBy)
        {
            Sha256 = offer.Sha256,
            H1 = offer.H1,
            Size = tree.Size,
            Installed = DateTimeOffset.UtcNow,
        };
}
