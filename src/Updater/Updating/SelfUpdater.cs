using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.OwnReleases;
using GoShim.Core.Signing;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Updater.Updating;

/// <summary>The version before, the one that was found, and whether the file was replaced.</summary>
public sealed record UpdateResult(SemanticVersion From, SemanticVersion To, bool Replaced);

/// <summary>Moves the running goshim to a signed release, or back to the file that it replaced.</summary>
/// <param name="releases">Lazy, because a rollback works with no update URL or key.</param>
public sealed class SelfUpdater(
    OwnBuild build,
    Lazy<UpdateFeed> releases,
    Home home,
    GoReleaseCommands commands,
    IReporter reporter
)
{
    // Read the path now. After another update has replaced the file, the system no longer reports its original path.
    private readonly string path = ShimIdentity.OwnPath;

    public UpdateResult Check(SemanticVersion? wanted) =>
        new(build.Version, Find(releases.Value, wanted, build.Version).Version, Replaced: false);

    /// <param name="wanted">
    /// Null for the latest release, which is refused if it is older than the installed version.
    /// </param>
    public UpdateResult Update(SemanticVersion? wanted)
    {
        RequireOwnCopy();
        var channel = releases.Value;
        using var program = new InstalledProgram(path, reporter);
        // Another update may have finished while this one waited.
        var current = InstalledProgram.VersionOf(path) ?? build.Version;
        var release = Find(channel, wanted, current);
        var isInstalled = wanted is null
            ? release.Version <= current
            : release.HashOf(OwnBuild.AssetName) == Sha256.OfFile(path);
        if (isInstalled)
            return new(current, current, Replaced: false);
        channel.Download(release, OwnBuild.AssetName, program.Staged);
        return new(current, Swap(program, release.Version), Replaced: true);
    }

    public UpdateResult Rollback()
    {
        RequireOwnCopy();
        using var program = new InstalledProgram(path, reporter);
        if (!File.Exists(program.Previous))
            throw new GoShimException(
                "there is no earlier goshim to roll back to",
                "`goshim selfupdate --version X.Y.Z` installs any signed release"
            );
        program.Stage(program.Previous);
        return new(build.Version, Swap(program, expected: null), Replaced: true);
    }

    private static Checksums Find(UpdateFeed channel, SemanticVersion? wanted, SemanticVersion current)
    {
        var release = channel.Open(wanted);
        if (wanted is not null || release.Version >= current)
            return release;
        throw new GoShimException(
            $"{channel.Address} offers {release.Version} as the latest release, "
                + $"which is older than the installed {current}",
            $"to downgrade, run `goshim selfupdate --version {release.Version}`"
        );
    }

    private SemanticVersion Swap(InstalledProgram program, SemanticVersion? expected)
    {
        var version = program.Swap(expected);
        commands.ForgetCopies();
        return version;
    }

    private void RequireOwnCopy()
    {
        if (Paths.IsWithin(path, FileReader.RealPath(home.Wrapper) ?? home.Wrapper))
            throw new GoShimException(
                "this goshim is the one that a wrapper script pins by its hash",
                "to change that version, run `./gow goshim wrapper --version X.Y.Z`"
            );
        if (PackageManager.Of(path) is { } manager)
            throw new GoShimException(
                $"this goshim was installed by {manager.Name}, so update it with that",
                $"run `{manager.UpdateCommand}`"
            );
    }
}
