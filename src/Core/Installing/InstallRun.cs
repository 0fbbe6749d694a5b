using System.Diagnostics;
using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>One toolchain's way into the store, for <see cref="Installer"/>: lock, stage, check, publish.</summary>
internal sealed class InstallRun(
    Occasion occasion,
    ToolchainStore store,
    Sharer sharer,
    Supply supply,
    IReporter reporter
)
{
    /// <summary>What the receipt calls an archive that the user brought.</summary>
    public const string ArchiveSource = "archive";

    /// <summary>From here on, a patch is known to leave about half of the module as it was.</summary>
    private static readonly GoVersion FirstToPatch = GoVersion.Parse("1.24");

    private readonly Stopwatch watch = new();
    private string? staging;

    /// <summary>The toolchain to take unchanged files from, until that has been tried.</summary>
    private Toolchain? donor;

    public InstallResult FromSources(Wanted wanted)
    {
        var release = wanted.Release;
        return Holding(release.Name, () =>
        {
            // Another process may have finished this install while we waited for the lock.
            if (occasion != Occasion.Repair && store.Find(release) is { } installed)
                return new(installed, IsNew: false);
            donor = DonorFor(wanted);
            var toolchain = donor is null ? null : supply.Offers.OutOfTurn(wanted, offer => AsPatch(offer, wanted));
            toolchain ??= supply.Offers.FirstThatServes(wanted, offer =>
                AsPatch(offer, wanted) ?? FromOffer(offer, wanted)
            );
            return Finish(toolchain);
        });
    }

    public InstallResult FromArchive(ArchiveFile file)
    {
        var key = $"archive-{file.Sha256[..16]}";
        return Holding(key, () =>
        {
            staging = store.NewStaging(key);
            var offer = new Offer(ArchiveSource, Address.Parse(file.Path), "the --sha256 argument")
            {
                Sha256 = file.Sha256,
            };
            var tree = supply.Downloader.Run(key, offer, download =>
                BroughtArchive.Unpack(download, NewTree(key, prefix: "", Donors.None))
            );
            var root = BroughtArchive.FindRoot(tree);
            var release = ReleaseIn(root.Path);

            using var held = store.Lock(release.Name);
            if (occasion != Occasion.Repair && AlreadyInstalled(release, file.Sha256) is { } installed)
                return new(installed, IsNew: false);
            return Finish(Publish(new(release, Platform.Current), root, offer));
        });
    }

    /// <summary>Does the work under the lock of that name, and leaves nothing staged.</summary>
    private InstallResult Holding(string key, Func<InstallResult> work)
    {
        store.Sweep();
        using var held = store.Lock(key);
        watch.Start();
        try
        {
            return work();
        }
        finally
        {
            if (staging is not null)
                FileMoves.TryDelete(staging);
        }
    }

    /// <summary>The nearest patch of the same series.</summary>
    private Toolchain? DonorFor(Wanted wanted)
    {
        var release = wanted.Release;
        if (
            occasion == Occasion.Repair
            || release.IsMicrosoft
            || release.Version < FirstToPatch
            || !wanted.CanCheck(PublishedForm.Module)
        )
            return null;
        var series = store.Installed(release.SeriesRequest).ToList();
        return series.Find(toolchain => toolchain.IsOlderThan(release.Version)) ?? series.LastOrDefault();
    }

    /// <returns>Null if it is to be downloaded whole.</returns>
    private Toolchain? AsPatch(Offer offer, Wanted wanted)
    {
        if (donor is not { } earlier || offer.ModulePrefix is not { } prefix)
            return null;
        donor = null;
        var release = wanted.Release;
        var donors = sharer.DonorsFor(release);
        var tree = NewTree(release.Name, prefix, donors);
        return TryAssemble(tree, earlier, offer, wanted) ? Complete(tree, offer, wanted, donors) : null;
    }

    private bool TryAssemble(StagedTree tree, Toolchain earlier, Offer offer, Wanted wanted)
    {
        var isAnnounced = false;
        try
        {
            SystemCrypto.Require();
            if (supply.Downloader.OpenInRanges(wanted.Release.Name, offer) is not { } zip)
                return false;
            var assembler = new PatchAssembler(zip, earlier, offer, reporter);
            if (assembler.Plan() is not { } plan)
                return false;
            var sizes =
                $"{Wording.Size(plan.BytesToFetch)} of {Wording.Size(zip.Length)}, the rest being in {earlier.Name}";
            reporter.Notice(
                $"downloading {wanted.Release} ({sizes}) from {offer.Location}{Wording.AskedBy(wanted.AskedBy)}"
            );
            isAnnounced = true;
            assembler.Assemble(plan, tree, wanted.Release.Name);
            RequireModuleHash(tree, offer);
            return true;
        }
        catch (Exception error)
            when (error is SourceException or ArchiveException || ArchiveException.IsDecodingError(error))
        {
            if (isAnnounced)
                reporter.Warn(error.Message, "downloading all of it instead");
            return false;
        }
    }

    private Toolchain FromOffer(Offer offer, Wanted wanted)
    {
        var release = wanted.Release;
        supply.Downloader.RequireAllowed(offer);
        // This shows that the home can be written, before anything is announced or fetched.
        staging = store.NewStaging(release.Name);
        var verb = offer.Location.IsLocal ? "unpacking" : "downloading";
        var size = offer.Size > 0 ? $" ({Wording.Size(offer.Size)})" : "";
        reporter.Notice($"{verb} {release}{size} from {offer.Location}{Wording.AskedBy(wanted.AskedBy)}");

        var prefix = offer.ModulePrefix ?? "go/";
        var donors = sharer.DonorsFor(release);
        var tree = supply.Downloader.Run(release.Name, offer, download =>
            Unpack(download, NewTree(release.Name, prefix, donors), offer)
        );
        return Complete(tree, offer, wanted, donors);
    }

    private Toolchain Complete(StagedTree tree, Offer offer, Wanted wanted, Donors donors)
    {
        var release = wanted.Release;
        var files = offer.ModulePrefix is null ? tree.Files : ToolchainModule.RestoreGoMods(tree);
        TreeCheck.Inspect(tree.Root, release.Version);
        Interruption.ThrowIfReceived();
        var toolchain = Publish(new(release, wanted.Platform), new(tree.Root, files, tree.Size), offer);
        sharer.NoteClones(release, donors);
        return toolchain;
    }

    /// <summary>An empty tree, in place of any that an earlier try left.</summary>
    private StagedTree NewTree(string key, string prefix, Donors donors)
    {
        staging = store.NewStaging(key);
        donors.Begin(staging);
        return new(staging, prefix) { Donors = donors };
    }

    private static StagedTree Unpack(GrowingFile download, StagedTree tree, Offer offer)
    {
        if (offer.Location.FileName.EndsWith(".zip", StringComparison.Ordinal))
            ZipUnpacker.Unpack(download, tree);
        else
            TarUnpacker.UnpackGzip(download, tree);
        if (offer.H1 is not null)
            RequireModuleHash(tree, offer);
        return tree;
    }

    private static void RequireModuleHash(StagedTree tree, Offer offer)
    {
        var actual = ModuleHash.Of(tree.Prefix, tree.Entries);
        if (actual != offer.H1)
            throw SourceException.WrongHash(offer.Location, offer.H1!, offer.VouchedBy, actual);
    }

    private Toolchain Publish(Build build, UnpackedRoot root, Offer offer)
    {
        var receipt = new Receipt($"{build.Platform}", offer.Source, $"{offer.Location}", offer.VouchedBy)
        {
            Sha256 = offer.Sha256,
            H1 = offer.H1,
            Size = root.Size,
            Installed = DateTimeOffset.UtcNow,
        };
        return store.Publish(build.Release, root, receipt);
    }

    private InstallResult Finish(Toolchain toolchain)
    {
        if (occasion != Occasion.FirstUse)
            TryOut(toolchain);
        var voucher = store.ReceiptOf(toolchain.Release!)?.VouchedBy;
        reporter.Notice($"installed {toolchain.Name} in {watch.Elapsed.TotalSeconds:0.0}s, verified by {voucher}");
        return new(toolchain, IsNew: true);
    }

    /// <summary>Runs `go version`, and removes the toolchain if that fails.</summary>
    private void TryOut(Toolchain toolchain)
    {
        try
        {
            TreeCheck.RequireRuns(toolchain);
        }
        catch (GoShimException)
        {
            store.Remove(toolchain.Release!);
            throw;
        }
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
