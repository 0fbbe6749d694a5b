using GoShim.Core.Archives;
using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

public sealed record InstallResult(Toolchain Toolchain, bool IsNew);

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
public sealed class Installer(
    ToolchainStore store,
    Sharer sharer,
    OfferFinder offers,
    Downloader downloader,
    IReporter reporter
)
{
    public InstallResult Install(Release release, InstallOptions options)
    {
        store.Sweep();
        using var held = store.Lock(release.Name);
        // Another process may have finished this install while we waited for the lock.
        if (!options.Replace && store.Find(release) is { } installed)
            return new(installed, IsNew: false);

        using var run = new InstallRun(release.Name, store, reporter);
        var wanted = new Wanted(release, release.PlatformHere) { Known = options.Known, AskedBy = options.AskedBy };
        var toolchain = offers.FirstThatServes(wanted, offer => InstallFrom(offer, wanted, run));
        if (options.TryOut)
            run.TryOut(toolchain);
        run.Announce(toolchain);
        return new(toolchain, IsNew: true);
    }

    private static StagedTree Unpack(GrowingFile download, StagedTree tree, Offer offer)
    {
        if (offer.Location.FileName.EndsWith(".zip", StringComparison.Ordinal))
            ZipUnpacker.Unpack(download, tree);
        else
            TarUnpacker.UnpackGzip(download, tree);
        if (offer.H1 is null)
            return tree;

        var actual = ModuleHash.Of(tree.Prefix, tree.Entries);
        if (actual != offer.H1)
            throw SourceException.WrongHash(offer.Location, offer.H1, offer.VouchedBy, actual);
        return tree;
    }

    private Toolchain InstallFrom(Offer offer, Wanted wanted, InstallRun run)
    {
        var release = wanted.Release;
        downloader.RequireAllowed(offer);
        run.Begin();
        var verb = offer.Location.IsLocal ? "unpacking" : "downloading";
        var size = offer.Size > 0 ? $" ({Wording.Size(offer.Size)})" : "";
        reporter.Notice($"{verb} {release}{size} from {offer.Location}{Wording.AskedBy(wanted.AskedBy)}");

        var prefix = offer.ModulePrefix ?? "go/";
        var donors = sharer.DonorsFor(release);
        var tree = downloader.Run(release.Name, offer, download =>
            Unpack(download, run.NewTree(prefix, donors), offer)
        );
        var files = offer.ModulePrefix is null ? tree.Files : ToolchainModule.RestoreGoMods(tree);
        TreeCheck.Inspect(tree.Root, release.Version);
        Interruption.ThrowIfReceived();
        var toolchain = run.Publish(new(release, wanted.Platform), new(tree.Root, files, tree.Size), offer);
        sharer.NoteClones(release, donors);
        return toolchain;
    }
}
