using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>Which of several installed toolchains is best.</summary>
public enum Preference
{
    Newest,

    /// <summary>The newest patch of the oldest series.</summary>
    Nearest,
}

/// <summary>
/// The installed toolchains. A toolchain is installed exactly when toolchains/NAME/bin/go exists. Every change keeps
/// that true at each instant and after a power cut, so readers need no lock. Writers hold the file lock called NAME.
/// </summary>
public sealed class ToolchainStore(
    Home home,
    OwnFiles ownFiles,
    TrackedEnvironment environment,
    GoReleaseCommands commands,
    ChangeSaver changes,
    IReporter reporter
)
{
    public Toolchain? Find(GoRelease release)
    {
        var toolchain = At(release);
        return environment.Exists(toolchain.Go) ? toolchain : null;
    }

    /// <summary>The installed toolchains that the request allows, or all of them; newest first.</summary>
    public IEnumerable<Toolchain> Installed(Request? request = null) =>
        Folders().Where(release => request?.Allows(release) ?? true).Select(Find).OfType<Toolchain>();

    /// <summary>The installed toolchains in a range of versions, best first. Prereleases come last.</summary>
    public IEnumerable<Toolchain> InstalledWithin(VersionRange range, Preference preference)
    {
        var releasesFirst = Installed()
            .Where(toolchain => range.Contains(toolchain.Version))
            .OrderBy(toolchain => toolchain.Version!.IsPrerelease);
        return preference == Preference.Nearest
            ? releasesFirst.ThenBy(toolchain => toolchain.Version!.Series.Floor)
            : releasesFirst;
    }

    /// <summary>Every release that has a folder, even an incomplete one; newest first.</summary>
    public IEnumerable<GoRelease> Folders()
    {
        var names = environment.Names(home.Toolchains);
        if (home.Base is { } below)
            names = [.. names.Union(environment.Names(below.Toolchains))];
        return names.Select(GoRelease.FromName).OfType<GoRelease>().OrderDescending(GoRelease.Order);
    }

    /// <summary>Where the release is, or would be.</summary>
    public Toolchain At(GoRelease release) => At(release, HolderOf(release));

    /// <summary>True if the release is only in the base home, where it can be run but not changed.</summary>
    public bool IsInBase(GoRelease release) =>
        home.Base is { } below
        && !environment.Exists(At(release, home).Go)
        && environment.Exists(At(release, below).Root);

    /// <returns>Null unless it is in the base home.</returns>
    public string? BaseHomeOf(GoRelease release) => IsInBase(release) ? home.Base!.Root : null;

    /// <summary>True if goshim installed the release in this home, and so may change or remove it.</summary>
    public bool IsOwn(GoRelease release) => !IsInBase(release) && ownFiles.Contains(At(release, home).Root);

    /// <returns>Null if it is missing or damaged.</returns>
    public Receipt? ReceiptOf(GoRelease release)
    {
        var holder = HolderOf(release);
        foreach (var path in (string[])[InnerReceiptPath(release, holder), ReceiptPath(release, holder)])
        {
            if (environment.Read(path, Limits.SmallFile) is { } bytes)
                return Receipt.Parse(bytes, path);
        }
        return null;
    }

    /// <returns>Null if the list is missing, or cannot be read.</returns>
    internal HashList? HashesOf(GoRelease release)
    {
        var holder = HolderOf(release);
        return TreeHashes.Read(InnerHashesPath(release, holder)) ?? TreeHashes.Read(HashesPath(release, holder));
    }

    public UsageMark UsageOf(GoRelease release) => new(Path.Join(HolderOf(release).Used, release.Name));

    /// <summary>Creates any missing release commands, as for toolchains that were restored from a cache.</summary>
    public void RefreshCommands() => commands.SyncIfStale();

    /// <summary>Tells `gc` that the release is in use, and makes sure that it has its command.</summary>
    public void RecordUse(GoRelease release)
    {
        UsageOf(release).Touch();
        RefreshCommands();
    }

    /// <summary>Fails if an install would fail to create its folders. It writes nothing.</summary>
    internal void RequireWritable()
    {
        var nearest = Paths.Upwards(home.Toolchains).First(Path.Exists);
        if (!Directory.Exists(nearest) || !FileReader.IsWritableFolder(nearest))
            throw new GoShimException($"{nearest} cannot be written", GoShimException.CheckPermissions);
    }

    /// <summary>Removes what a killed goshim left behind.</summary>
    internal void Sweep() => new Sweeper(home, ownFiles, this, changes).Sweep();

    /// <summary>
    /// Takes the file lock for a toolchain or download of this name, and prints a notice if it must wait.
    /// </summary>
    public FileLock Lock(string name) => FileLock.Acquire(home.LockFile(name), reporter, $"working on {name}");

    internal StagingFolder NewStaging(string key) => new(home.Toolchains, key);

    /// <summary>
    /// Makes a verified tree the installed toolchain. The tree carries its receipt and its list of hashes inside it, so
    /// that one rename publishes all three. Until they have been moved out, readers find them there.
    /// </summary>
    internal Toolchain Publish(GoRelease release, StagingFolder staging, UnpackedRoot tree, Receipt receipt)
    {
        var toolchain = At(release, home);
        TreeHashes.Write(tree.Path, tree.Files);
        var receiptText = Encoding.UTF8.GetBytes(receipt.Serialize());
        AtomicFile.Write(Path.Join(tree.Path, OwnFiles.InnerReceipt), receiptText, durable: false);
        staging.Publish(tree.Path, FolderToDisplace(release, tree.Files));

        FileMoves.Try(() => MoveReceiptOut(release));
        UsageOf(release).Touch();
        commands.Sync();
        return toolchain;
    }

    internal bool HoldsItsReceipt(GoRelease release) =>
        File.Exists(InnerReceiptPath(release, home)) || File.Exists(InnerHashesPath(release, home));

    /// <summary>Finishes <see cref="Publish"/>. The caller holds the release's lock.</summary>
    internal void MoveReceiptOut(GoRelease release)
    {
        Ownership.CreateFolder(home.Receipts);
        MoveIfPresent(InnerHashesPath(release, home), HashesPath(release, home));
        MoveIfPresent(InnerReceiptPath(release, home), ReceiptPath(release, home));
        Disk.Flush(home.Receipts);
    }

    /// <summary>Throws the error that <see cref="Remove"/> would throw for a toolchain that is not goshim's.</summary>
    public void RequireOwn(GoRelease release)
    {
        if (IsInBase(release))
            throw home.Base!.CannotGiveUp(release.Name);
        if (!IsOwn(release))
            throw new GoShimException(
                $"{At(release).Root} has no receipt, so goshim did not install it and does not remove it",
                "if you no longer need that folder, delete it yourself"
            );
    }

    /// <summary>Removes a toolchain, and saves what the user changed in it. The caller holds its lock.</summary>
    public void Remove(GoRelease release)
    {
        // Another goshim may have removed it while the caller waited for the lock.
        if (!Path.Exists(At(release).Root))
            return;
        RequireOwn(release);
        FolderToDisplace(release, replacement: []).Remove();
        string[] notes =
        [
            ReceiptPath(release, home),
            HashesPath(release, home),
            CloneMarks.PathOf(release, home),
            Path.Join(home.Used, release.Name),
        ];
        foreach (var path in notes.Where(ownFiles.Contains))
            FileMoves.Delete(path);
        commands.Sync();
    }

    private Home HolderOf(GoRelease release) => IsInBase(release) ? home.Base! : home;

    private static Toolchain At(GoRelease release, Home holder) =>
        new(release.Name, ToolchainKind.Installed, Path.Join(holder.Toolchains, release.Name), release.Version)
        {
            Release = release,
        };

    private static string ReceiptPath(GoRelease release, Home holder) =>
        Path.Join(holder.Receipts, release.Name + OwnFiles.ReceiptEnding);

    private static string HashesPath(GoRelease release, Home holder) =>
        Path.Join(holder.Receipts, release.Name + OwnFiles.HashesEnding);

    private static string InnerReceiptPath(GoRelease release, Home holder) =>
        Path.Join(holder.Toolchains, release.Name, OwnFiles.InnerReceipt);

    private static string InnerHashesPath(GoRelease release, Home holder) =>
        Path.Join(holder.Toolchains, release.Name, OwnFiles.InnerHashes);

    private static void MoveIfPresent(string from, string to)
    {
        if (!File.Exists(from))
            return;
        FileMoves.Retrying(() => File.Move(from, to, overwrite: true));
        // If the two folders are on different file systems, the move was a copy.
        Disk.Flush(to);
    }

    /// <summary>
    /// Prepares for a toolchain's removal or replacement. Its list of hashes moves into it, so that a sweep can still
    /// tell the user's files from goshim's if this process is killed.
    /// </summary>
    /// <param name="replacement">Files that are the same in the new tree are not the user's either.</param>
    private AtomicFolder FolderToDisplace(GoRelease release, IEnumerable<FileHash> replacement)
    {
        var root = At(release, home).Root;
        var isOwnFolder = Directory.Exists(root) && ownFiles.Contains(root) && new FileInfo(root).LinkTarget is null;
        if (!isOwnFolder)
            return new(root, Toolchain.GoWithinRoot, changes.Discard);
        var recorded = HashesOf(release)?.Files() ?? [];
        if (!File.Exists(InnerHashesPath(release, home)))
            FileMoves.Try(() => MoveIfPresent(HashesPath(release, home), InnerHashesPath(release, home)));
        return new(root, Toolchain.GoWithinRoot, tree => changes.Discard(tree, recorded.Concat(replacement)));
    }
}
