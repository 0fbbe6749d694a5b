using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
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
/// that true at each instant, so readers need no lock. Writers hold the file lock called NAME.
/// </summary>
public sealed class ToolchainStore(
    Home home,
    TrackedEnvironment environment,
    GoReleaseCommands commands,
    IReporter reporter
)
{
    internal const string StagingPrefix = ".staging-",
        TrashPrefix = ".trash-",
        ReceiptEnding = ".receipt",
        HashesEnding = ".sha256";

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

    /// <returns>Null if it is missing or damaged.</returns>
    public Receipt? ReceiptOf(GoRelease release)
    {
        var path = ReceiptPath(release, HolderOf(release));
        return environment.Read(path, Limits.SmallFile) is { } bytes ? Receipt.Parse(bytes, path) : null;
    }

    /// <summary>The path of the list of the toolchain's file hashes, in the form that `sha256sum -c` reads.</summary>
    public string HashesPath(GoRelease release) => HashesPath(release, HolderOf(release));

    /// <returns>Null if the list is missing, or cannot be read.</returns>
    internal HashList? HashesOf(GoRelease release)
    {
        try
        {
            return new(File.ReadAllBytes(HashesPath(release)));
        }
        catch (Exception error) when (GoShimException.IsFaultOfFile(error))
        {
            return null;
        }
    }

    public UsageMark UsageOf(GoRelease release) => new(Path.Join(HolderOf(release).Used, release.Name));

    /// <summary>
    /// Creates the missing release commands for toolchains that an older goshim installed, or that were restored from a
    /// cache.
    /// </summary>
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
    internal void Sweep() => new Sweeper(home, this).Sweep();

    /// <summary>
    /// Takes the file lock for a toolchain or download of this name, and prints a notice if it must wait.
    /// </summary>
    public FileLock Lock(string name) =>
        FileLock.Acquire(
            home.LockFile(name),
            () => reporter.Notice($"waiting for another goshim that is working on {name}"),
            Interruption.Token
        );

    /// <summary>
    /// An empty folder beside the final place, so that publishing is a rename within one file system.
    /// </summary>
    internal string NewStaging(string name)
    {
        var folder = Path.Join(home.Toolchains, StagingPrefix + name);
        FileMoves.Delete(folder);
        Mounts.RequirePrograms(Ownership.CreateFolder(home.Toolchains));
        return Ownership.CreateFolder(folder);
    }

    /// <summary>
    /// Makes a verified tree the installed toolchain. The receipt is written first, so a toolchain is never visible
    /// without its receipt.
    /// </summary>
    internal Toolchain Publish(GoRelease release, UnpackedRoot tree, Receipt receipt)
    {
        var toolchain = At(release, home);
        var trash = Withdraw(toolchain);
        try
        {
            AtomicFile.WriteInParts(HashesPath(release, home), file => tree.Files.WriteList(file));
            AtomicFile.Write(ReceiptPath(release, home), Encoding.UTF8.GetBytes(receipt.Serialize()), durable: false);
            FileMoves.Retrying(() => Directory.Move(tree.Path, toolchain.Root));
        }
        catch
        {
            FileMoves.Try(() => ForgetReceipts(release));
            throw;
        }
        UsageOf(release).Touch();
        FileMoves.TryDelete(trash);
        commands.Sync();
        return toolchain;
    }

    /// <summary>The caller holds the release's lock.</summary>
    public void Remove(GoRelease release)
    {
        if (IsInBase(release))
            throw home.Base!.CannotGiveUp(release.Name);
        var usage = UsageOf(release);
        var trash = Withdraw(At(release, home));
        ForgetReceipts(release);
        FileMoves.Delete(usage.Path);
        FileMoves.Delete(trash);
        commands.Sync();
    }

    private Home HolderOf(GoRelease release) => IsInBase(release) ? home.Base! : home;

    private static Toolchain At(GoRelease release, Home holder) =>
        new(release.Name, ToolchainKind.Installed, Path.Join(holder.Toolchains, release.Name), release.Version)
        {
            Release = release,
        };

    private static string ReceiptPath(GoRelease release, Home holder) =>
        Path.Join(holder.Receipts, release.Name + ReceiptEnding);

    private static string HashesPath(GoRelease release, Home holder) =>
        Path.Join(holder.Receipts, release.Name + HashesEnding);

    private void ForgetReceipts(GoRelease release)
    {
        FileMoves.Delete(ReceiptPath(release, home));
        FileMoves.Delete(HashesPath(release, home));
        new CloneMarks(home).Remove(release);
    }

    /// <summary>
    /// Renames the toolchain's folder to a trash folder in one step, and returns the path that the caller must delete.
    /// </summary>
    private string Withdraw(Toolchain toolchain)
    {
        var trash = Path.Join(home.Toolchains, TrashPrefix + toolchain.Name);
        if (!Path.Exists(toolchain.Root))
            return trash;
        FileMoves.Delete(trash);
        try
        {
            FileMoves.Retrying(() => Directory.Move(toolchain.Root, trash));
        }
        catch (IOException) when (!OperatingSystem.IsWindows())
        {
            // A folder in a lower Docker layer cannot be renamed. Delete bin/go first: the toolchain then counts as not
            // installed, so deleting the rest need not be atomic.
            FileMoves.Delete(toolchain.Go);
            FileMoves.Delete(toolchain.Root);
        }
        return trash;
    }
}
