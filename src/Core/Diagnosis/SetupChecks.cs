using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;

namespace GoShim.Core.Diagnosis;

/// <summary>Checks the results of `goshim setup`.</summary>
public sealed class SetupChecks(Home home, ShimNames names, OtherManagers managers, TrackedEnvironment environment)
{
    internal string HomeIsWritable()
    {
        foreach (var folder in new[] { home.Root, home.Toolchains, home.Locks })
        {
            var existing = Paths.Upwards(folder).First(Path.Exists);
            Mounts.RequirePrograms(existing);
            if (!IsWritable(existing))
                throw new GoShimException(
                    $"{existing} is not writable, so nothing can be installed",
                    $"make yourself its owner, or set {Home.Variable} to a folder that you can write"
                );
        }
        RequireLocks(Paths.Upwards(home.Locks).First(Path.Exists));
        return home.Base is null
            ? $"{home.Root} is writable"
            : $"{home.Root} is writable; toolchains are also read from {home.Base.Root}";
    }

    internal string LinksAreInPlace()
    {
        var holder = home.OfLaunchers;
        var paths = holder == home ? names.Links.Prepend(names.Program) : ShimNames.Launchers.Select(holder.Program);
        var missing = paths.Where(path => !FileReader.IsExecutable(path) || !ShimIdentity.IsShim(path)).ToList();
        if (missing.Count == 0)
            return $"goshim, go and gofmt are in {holder.Bin}";
        RequireLinks(Paths.Upwards(holder.Bin).First(Path.Exists));
        throw new GoShimException(
            $"missing, not executable, or not goshim: {string.Join(", ", missing)}",
            "run `goshim setup`"
        );
    }

    internal string LaunchersComeFirst()
    {
        foreach (var name in ShimNames.Launchers)
        {
            var first = Command.FindOnPath(name, environment.Variable("PATH")).FirstOrDefault()
                ?? throw new GoShimException(
                    $"there is no `{name}` on PATH",
                    "run `goshim setup`, then open a new terminal"
                );
            if (ShimIdentity.IsShim(first))
                continue;
            var manager = managers.OwnerOf(first);
            var whose = manager is null ? "" : $", which belongs to {manager.Name},";
            throw new GoShimException(
                $"{first}{whose} comes before goshim's `{name}`",
                manager?.PathFix ?? HowToComeFirst()
            );
        }
        return "goshim's `go` comes first";
    }

    private static bool IsWritable(string folder)
    {
        var probe = Path.Join(folder, $".goshim-doctor-{Environment.ProcessId}");
        return FileMoves.Try(() => File.Create(probe, 1, FileOptions.DeleteOnClose).Dispose());
    }

    private static void RequireLocks(string folder)
    {
        var probe = Path.Join(folder, $".goshim-doctor-{Environment.ProcessId}");
        try
        {
            FileLock.TryAcquire(probe)?.Dispose();
        }
        finally
        {
            FileMoves.TryDelete(probe);
        }
    }

    /// <summary>`goshim setup` cannot help on a file system that has no links.</summary>
    private static void RequireLinks(string folder)
    {
        if (OperatingSystem.IsWindows() || !IsWritable(folder))
            return;
        var probe = Path.Join(folder, $".goshim-doctor-{Environment.ProcessId}");
        ShimLinks.CreateSymbolic(probe, "goshim");
        FileMoves.TryDelete(probe);
    }

    private static string HowToComeFirst() =>
        OperatingSystem.IsWindows()
            ? "run `goshim setup`; if that folder is on the system's PATH, which Windows puts first, remove it there"
            : "run `goshim setup`, which moves goshim to the end of your shell's profile, then open a new terminal";
}
