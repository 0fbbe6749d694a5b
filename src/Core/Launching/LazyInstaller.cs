using GoShim.Core.Configuration;
using GoShim.Core.Installing;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>Installs a release on its first use.</summary>
public sealed class LazyInstaller(Installer installer, Catalog catalog, Settings settings, IReporter reporter)
{
    internal void RequireAllowed(Resolution resolution)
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

    internal Toolchain Install(Resolution resolution)
    {
        var release = resolution.Release!;
        var options = new InstallOptions
        {
            AskedBy = $"{resolution.Choice.Reason}",
            Known = resolution.Lock?.HashesHere,
        };
        var result = installer.Install(release, options);
        var isForGoLine = resolution.Choice.GoLine is not null && resolution.Lock is null;
        if (result.IsNew && isForGoLine && Shortcoming(release, catalog.ReleasesSeen()) is { } shortcoming)
            reporter.Notice(shortcoming);
        return result.Toolchain;
    }

    /// <summary>Nobody chose this release, so its user may not know that there is a better one.</summary>
    private static string? Shortcoming(Release release, IReadOnlyList<Release> known)
    {
        var version = release.Version;
        if (!new Support(known).Covers(version))
        {
            return $"Go {version.Series} no longer gets security fixes; `goshim pin stable` moves this project on, "
                + "and `goshim config set go-line minimum` all of them";
        }
        if (release.SeriesRequest.Pick(known) is not { } newest || !newest.IsNewerThan(release))
            return null;
        return $"{newest} has fixes that {release} lacks; `goshim config set go-line latest-patch`, "
            + $"then `goshim install {version.Series}`, moves to it";
    }
}
