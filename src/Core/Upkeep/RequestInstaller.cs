using GoShim.Core.Installing;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using static GoShim.Core.GoShimException;

namespace GoShim.Core.Upkeep;

/// <summary>
/// Installs a toolchain that the user explicitly asked for, whatever the `auto-install` setting is. If the working
/// folder's lock file locks that release, the download must match the locked hash.
/// </summary>
public sealed class RequestInstaller(
    Installer installer,
    Catalog catalog,
    ProjectToolchains projects,
    Locator locator,
    ToolchainStore store,
    IReporter reporter
)
{
    /// <summary>True to take only full archives, and to replace a tree that came from a module proxy.</summary>
    public bool WantsFullArchives { get; init; }

    /// <summary>Installs what a request means today, which is how a series or `stable` moves forward.</summary>
    public InstallResult Install(Request request) => Install(request, NewestOrInstalled(request), Reason.CommandLine);

    internal InstallResult Install(Request request, GoRelease release, Reason askedBy)
    {
        var result = Install(release, FolderLockOf(release), $"{askedBy}");
        // Save this only after the install: `stable` must never point to a toolchain that failed to install.
        locator.Remember(request, release);
        return result;
    }

    public InstallResult Install(Resolution resolution) =>
        resolution.Release is { } release
            ? Install(release, resolution.Lock, resolution.AskedBy)
            : new(resolution.Toolchain!, IsNew: false);

    internal InstallResult Install(GoRelease release, LockFile? lockFile, string askedBy)
    {
        var download = DownloadRequest.Here(release, lockFile, askedBy) with { ArchiveOnly = WantsFullArchives };
        var result = installer.Install(download);
        store.RecordUse(release);
        return result;
    }

    internal void Repair(GoRelease release) => installer.Repair(release, () => FolderLockOf(release)?.HashesHere);

    internal void ReplaceWithPublished(GoRelease release) => installer.ReplaceWithPublished(release);

    /// <summary>A command that names the release must work even when the folder's files have mistakes.</summary>
    private LockFile? FolderLockOf(GoRelease release) =>
        IgnoringErrors(() => projects.In(folder: null))?.Lock.File is { } file && file.Release == release ? file : null;

    private GoRelease NewestOrInstalled(Request request)
    {
        try
        {
            return catalog.Newest(request);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            if (locator.Find(request)?.Release is not { } installed)
                throw;
            reporter.Warn($"cannot tell whether there is a newer {request} than {installed}: {failure.Cause}");
            return installed;
        }
    }
}
