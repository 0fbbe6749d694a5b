using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>Installs what a request means today, which is how a series or `stable` moves forward.</summary>
public sealed class NewestInstaller(
    Catalog catalog,
    ExplicitInstaller installer,
    FolderLock folderLock,
    Locator locator,
    IReporter reporter
)
{
    public InstallResult Install(Request request)
    {
        var release = NewestOrInstalled(request);
        var result = installer.Install(release, folderLock.Holding(release), Reason.CommandLine);
        // Only now: `stable` must never come to mean a toolchain that failed to install.
        locator.Remember(request, release);
        return result;
    }

    private Release NewestOrInstalled(Request request)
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
