using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Core.Launching;

/// <summary>Makes a resolved toolchain ready to run: installed, and in agreement with its lock.</summary>
public sealed class Provisioner(
    Lazy<OnlineSupply> online,
    StandIns standIns,
    LockChecks locks,
    ToolchainStore store,
    Surroundings surroundings
)
{
    /// <returns>A resolution that has its toolchain.</returns>
    public Resolution Provide(Resolution resolution)
    {
        if (resolution.Toolchain is null)
            resolution = Install(resolution);
        if (resolution.Release is not { } release)
        {
            RequirePresent(resolution.Toolchain!);
            return resolution;
        }
        if (resolution.Lock is not null)
            locks.RequireAgreement(resolution.Lock, release);
        store.UsageOf(release).Touch();
        store.RefreshCommands();
        return resolution;
    }

    /// <summary>Like <see cref="Provide"/>, but it installs nothing.</summary>
    public Toolchain RequireInstalled(Resolution resolution)
    {
        if (resolution.Toolchain is null)
            throw new GoShimException(
                $"{resolution.Name} is not installed (asked for by {resolution.Choice.Reason})",
                "run `goshim install`"
            );
        return Provide(resolution).Toolchain!;
    }

    private Resolution Install(Resolution resolution)
    {
        try
        {
            return resolution with { Toolchain = online.Value.Install(resolution) };
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            var failure = GoShimException.From(error);
            if (standIns.ForUninstallable(resolution, failure) is { } standIn)
                return standIn;
            UnmetModule.MarkIfFrom(resolution.Choice, failure);
            throw failure;
        }
    }

    private void RequirePresent(Toolchain linked)
    {
        if (!surroundings.Exists(linked.Go))
            throw ToolchainLinks.Broken($"{linked.Go} is gone, so the link {linked.Name} is broken", linked.Name);
    }
}
