using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>Installs a release because the user said so: `auto-install` has no say, and nothing else will do.</summary>
public sealed class ExplicitInstaller(Installer installer, ToolchainStore store, LockChecks locks)
{
    /// <summary>Leaves it installed, seen to run, and in agreement with the lock if there is one.</summary>
    public InstallResult Install(Release release, LockFile? lockFile, Reason reason)
    {
        var installed = store.Find(release);
        if (installed is not null)
            TreeCheck.RequireRuns(installed);
        var options = new InstallOptions
        {
            AskedBy = $"{reason}",
            Known = lockFile?.HashesHere,
            TryOut = true,
        };
        var toolchain = installed ?? installer.Install(release, options).Toolchain;

        if (lockFile is not null)
            locks.RequireAgreement(lockFile, release);
        store.UsageOf(release).Touch();
        store.RefreshCommands();
        return new(toolchain, IsNew: installed is null);
    }
}
