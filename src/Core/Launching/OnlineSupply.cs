using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// All that a launch needs from the network. It reaches the launch path as one lazy value, which a warm launch never
/// makes.
/// </summary>
public sealed class OnlineSupply(
    Catalog catalog,
    Installer installer,
    OutageMemory outages,
    Settings settings,
    Surroundings surroundings
)
{
    internal Release Newest(Choice choice, Request request)
    {
        surroundings.StopTakingNotes(); // What a server says today, it may not say tomorrow.
        return outages.Guard(choice, () => catalog.Newest(request, $"{choice.Reason}"));
    }

    /// <summary>Installs a release on its first use.</summary>
    internal Toolchain Install(Resolution resolution)
    {
        surroundings.StopTakingNotes();
        RequireAutoInstall(resolution);
        var options = new InstallOptions
        {
            AskedBy = $"{resolution.Choice.Reason}",
            Known = resolution.Lock?.HashesHere,
        };
        return outages.Guard(resolution.Choice, () => installer.Install(resolution.Release!, options));
    }

    private void RequireAutoInstall(Resolution resolution)
    {
        if (settings.IsOn(Setting.AutoInstall))
            return;
        var choice = resolution.Choice;
        var command = resolution.Lock is null ? $"goshim install {choice.Request}" : "goshim install";
        throw new GoShimException(
            $"{resolution.Release} is not installed (asked for by {choice.Reason}), "
                + $"and {settings.Describe(Setting.AutoInstall)} is off",
            $"run `{command}`"
        );
    }
}
