using System.Diagnostics;
using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Processes;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>One installation of a toolchain, for <see cref="Installer"/>: lock, stage, check, publish.</summary>
internal sealed class InstallRun(
    InstallTrigger trigger,
    ToolchainStore store,
    Deduplicator deduplicator,
    RemoteServices remote,
    IReporter reporter
)
{
    /// <summary>The source name in the receipt when the user supplied the archive.</summary>
    public const string ArchiveSource = "archive";

    /// <summary>
    /// From this version on, a patch release is known to leave about half of the toolchain module unchanged.
    /// </summary>
    private static readonly GoVersion FirstToPatch = GoVersion.Parse("1.24");

    private readonly Stopwatch watch = new();
    private StagingFolder? staging;

    /// <summary>The installed toolchain to copy unchanged files from. It is set to null after one attempt.</summary>
    private Toolchain? basePatch;

    public InstallResult FromSources(DownloadRequest downloadRequest)
    {
        var release = downloadRequest.Release;
        return Holding(release.Name, () =>
        {
            // Another process may have finished this install while we waited for the lock.
            if (trigger != InstallTrigger.Repair && store.Find(release) is { } installed)
                return new(installed, IsNew: false);
            basePatch = BasePatchFor(downloadRequest);
            var toolchain = basePatch is null
                ? null
                : remote.DownloadFinder.OutOfTurn(downloadRequest, candidate => AsPatch(candidate, downloadRequest));
            toolchain ??= remote.DownloadFinder.FirstThatServes(downloadRequest, candidate =>
                AsPatch(candidate, downloadRequest) ?? FromCandidate(candidate, downloadRequest)
            );
            return Finish(toolchain);
        });
    }

    public InstallResult FromArchive(ArchiveFile file)
    {
        var key = $"archive-{file.Sha256[..16]}";
        return Holding(key, () =>
        {
            StartStaging(key);
            var candidate = new DownloadCandidate(ArchiveSource, Address.Parse(file.Path), "the --sha256 argument")
            {
                Sha256 = file.Sha256,
            };
            var tree = remote.Downloader.Run(key, candidate, download =>
                UserArchive.Unpack(download, NewTree(key, prefix: "", DedupSources.None))
            );
            var root = UserArchive.FindRoot(tree);
            var release = ReleaseIn(root.Path);

            using var held = store.Lock(release.Name);
            if (trigger != InstallTrigger.Repair && AlreadyInstalled(release, file.Sha256) is { } installed)
                return new(installed, IsNew: false);
            return Finish(Publish(new(release, Platform.Current), root, candidate));
        });
    }

    /// <summary>Does the work while holding the file lock of that name, and then deletes the staging folder.</summary>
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
            staging?.Dispose();
        }
    }

    /// <summary>An empty staging folder, which replaces any that an earlier attempt left.</summary>
    private StagingFolder StartStaging(string key)
    {
        staging?.Dispose();
        staging = store.NewStaging(key);
        return staging;
    }

    /// <summary>
    /// The nearest installed patch of the same series, preferring an older one; null if a patch download does not
    /// apply.
    /// </summary>
    private Toolchain? BasePatchFor(DownloadRequest downloadRequest)
    {
        var release = downloadRequest.Release;
        if (
            trigger == InstallTrigger.Repair
            || release.IsMicrosoft
            || release.Version < FirstToPatch
            || !downloadRequest.HasHashFor(PublishedForm.Module)
        )
            return null;
        var series = store.Installed(release.SeriesRequest).ToList();
        return series.Find(toolchain => toolchain.IsOlderThan(release.Version)) ?? series.LastOrDefault();
    }

    /// <returns>Null if the whole archive must be downloaded instead.</returns>
    private Toolchain? AsPatch(DownloadCandidate candidate, DownloadRequest downloadRequest)
    {
        if (basePatch is not { } earlier || candidate.ModulePrefix is not { } prefix)
            return null;
        basePatch = null;
        var release = downloadRequest.Release;
        var dedupSources = deduplicator.DedupSourcesFor(release);
        var tree = NewTree(release.Name, prefix, dedupSources);
        return TryAssemble(tree, earlier, candidate, downloadRequest)
            ? Complete(tree, candidate, downloadRequest, dedupSources)
            : null;
    }

    private bool TryAssemble(
        StagedTree tree,
        Toolchain earlier,
        DownloadCandidate candidate,
        DownloadRequest downloadRequest
    )
    {
        var isAnnounced = false;
        try
        {
            SystemCrypto.Require();
            if (remote.Downloader.OpenInRanges(downloadRequest.Release.Name, candidate) is not { } zip)
                return false;
            var assembler = new PatchAssembler(zip, earlier, candidate, reporter);
            if (assembler.Plan() is not { } plan)
                return false;
            var sizes =
                $"{Wording.Size(plan.BytesToFetch)} of {Wording.Size(zip.Length)}; "
                + $"the rest is copied from {earlier.Name}";
            var askedBy = Wording.AskedBy(downloadRequest.AskedBy);
            reporter.Notice($"downloading {downloadRequest.Release} ({sizes}) from {candidate.Location}{askedBy}");
            isAnnounced = true;
            assembler.Assemble(plan, tree, downloadRequest.Release.Name);
            RequireModuleHash(tree, candidate);
            return true;
        }
        catch (Exception error)
            when (error is SourceException or ArchiveException || ArchiveException.IsDecodingError(error))
        {
            if (isAnnounced)
                reporter.Warn(ProblemWithRanges(error, candidate), "downloading all of it instead");
            return false;
        }
    }

    private static string ProblemWithRanges(Exception error, DownloadCandidate candidate) =>
        error switch
        {
            SourceException => error.Message,
            ArchiveException refusal => $"{candidate.Location} is refused: {refusal.Problem}",
            _ => $"{candidate.Location} sent a range of bytes that is damaged, and cannot be unpacked",
        };

    private Toolchain FromCandidate(DownloadCandidate candidate, DownloadRequest downloadRequest)
    {
        var release = downloadRequest.Release;
        remote.Downloader.RequireAllowed(candidate);
        // Creating the staging folder proves that the home is writable, before anything is announced or fetched.
        StartStaging(release.Name);
        var verb = candidate.Location.IsLocal ? "unpacking" : "downloading";
        var size = candidate.Size > 0 ? $" ({Wording.Size(candidate.Size)})" : "";
        reporter.Notice($"{verb} {release}{size} from {candidate.Location}{Wording.AskedBy(downloadRequest.AskedBy)}");

        var prefix = candidate.ModulePrefix ?? "go/";
        var dedupSources = deduplicator.DedupSourcesFor(release);
        var tree = remote.Downloader.Run(release.Name, candidate, download =>
            Unpack(download, NewTree(release.Name, prefix, dedupSources), candidate)
        );
        return Complete(tree, candidate, downloadRequest, dedupSources);
    }

    private Toolchain Complete(
        StagedTree tree,
        DownloadCandidate candidate,
        DownloadRequest downloadRequest,
        DedupSources dedupSources
    )
    {
        var release = downloadRequest.Release;
        var files = candidate.ModulePrefix is null ? tree.Files : ToolchainModule.RestoreGoMods(tree);
        if (candidate.H1 is null && downloadRequest.Known is { Sha256: null, H1: { } locked } known)
        {
            var actual = ToolchainModule.HashOfArchive(new(release, downloadRequest.Platform), files);
            if (actual != locked)
                throw SourceException.WrongHash(candidate.Location, locked, known.Place, actual);
        }
        TreeCheck.Inspect(tree.Root, release.Version);
        Interruption.ThrowIfReceived();
        var toolchain = Publish(new(release, downloadRequest.Platform), new(tree.Root, files, tree.Size), candidate);
        deduplicator.RecordClones(release, dedupSources);
        return toolchain;
    }

    private StagedTree NewTree(string key, string prefix, DedupSources dedupSources)
    {
        var folder = StartStaging(key);
        dedupSources.Begin(folder.Root);
        return new(folder.Root, prefix) { DedupSources = dedupSources, Flusher = folder.Flusher };
    }

    internal static StagedTree Unpack(GrowingFile download, StagedTree tree, DownloadCandidate candidate)
    {
        if (candidate.Location.FileName.EndsWith(".zip", StringComparison.Ordinal))
            ZipUnpacker.Unpack(download, tree);
        else
            TarUnpacker.UnpackGzip(download, tree);
        if (candidate.H1 is not null)
            RequireModuleHash(tree, candidate);
        return tree;
    }

    private static void RequireModuleHash(StagedTree tree, DownloadCandidate candidate)
    {
        var actual = ModuleHash.Of(tree.Prefix, tree.FilesAndListedFolders());
        if (actual != candidate.H1)
            throw SourceException.WrongHash(candidate.Location, candidate.H1!, candidate.VerifiedBy, actual);
    }

    private Toolchain Publish(Build build, UnpackedRoot root, DownloadCandidate candidate)
    {
        // This comes first, so that a toolchain which does not run never replaces one that does.
        if (trigger != InstallTrigger.FirstUse)
            TreeCheck.RequireRuns(new(build.Release.Name, ToolchainKind.Installed, root.Path, build.Release.Version));
        // A repair gets the same bytes, so they are trusted exactly as far as they were before.
        var earlier = candidate.VerifiedBy == KnownHashes.EarlierReceipt ? store.ReceiptOf(build.Release) : null;
        var verifiedBy = earlier?.VerifiedBy ?? candidate.VerifiedBy;
        var receipt = new Receipt($"{build.Platform}", candidate.Source, $"{candidate.Location}", verifiedBy)
        {
            Sha256 = candidate.Sha256,
            H1 = candidate.H1,
            Size = root.Size,
            Installed = DateTimeOffset.UtcNow,
        };
        return store.Publish(build.Release, staging!, root, receipt);
    }

    private InstallResult Finish(Toolchain toolchain)
    {
        var verifiedBy = store.ReceiptOf(toolchain.Release!)?.VerifiedBy;
        reporter.Notice($"installed {toolchain.Name} in {watch.Elapsed.TotalSeconds:0.0}s, verified by {verifiedBy}");
        return new(toolchain, IsNew: true);
    }

    /// <summary>
    /// Identifies the release in an unpacked tree. Microsoft's build has the same VERSION file as the official release,
    /// and must not be installed under the official name.
    /// </summary>
    private static GoRelease ReleaseIn(string root)
    {
        var version = TreeCheck.Inspect(root, expected: null);
        if (!Toolchain.IsMicrosoftGoEnv(FileReader.Read(Path.Join(root, "go.env"), Limits.SmallFile)))
            return new(version);
        var stated = FileReader.Read(Path.Join(root, "MICROSOFT_REVISION"), Limits.SmallFile);
        var isStated = int.TryParse(Encoding.UTF8.GetString(stated ?? []), out var revision) && revision > 0;
        return new(version, isStated ? revision : 1);
    }

    private Toolchain? AlreadyInstalled(GoRelease release, string sha256)
    {
        if (store.Find(release) is not { } installed || store.ReceiptOf(release) is not { } receipt)
            return null;
        if (receipt.Sha256 == sha256)
            return installed;
        throw new GoShimException(
            $"{release} is already installed, from a different archive ({receipt.Location})",
            $"to replace it, first run `goshim uninstall {release.Request}`"
        );
    }
}
