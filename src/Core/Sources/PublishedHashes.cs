using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// Gets a release's hashes for every platform from the trusted sources. Each dictionary is keyed by platform.
/// </summary>
public sealed class PublishedHashes(
    SourceOrder order,
    OriginIndex index,
    MicrosoftOrigin microsoft,
    GoProxy goProxy,
    ChecksumDatabase database
)
{
    /// <summary>The SHA-256 of each archive.</summary>
    public Dictionary<string, string> OfArchives(GoRelease release)
    {
        if (release.IsMicrosoft)
            return microsoft.Hashes(release);
        if (!order.ReadsOriginIndex)
            return [];

        bool IsWanted(IndexFile file) => file.Release == release && file.IsVerifiable;
        var files = index.ShortestThat(list => list.Files.Any(IsWanted)).Files.Where(IsWanted);
        return files.DistinctBy(file => file.Platform).ToDictionary(file => $"{file.Platform}", file => file.Sha256);
    }

    /// <summary>
    /// The h1 hash of the toolchain module for each of these platforms or, if none are given, for each platform that
    /// the proxy lists. This machine's platform is always among them.
    /// </summary>
    public Dictionary<string, string> OfModules(GoRelease release, IReadOnlyCollection<string> platforms)
    {
        // A user who set their own origin, and set no proxy or checksum database, expects goshim to contact neither.
        var isExpected = order.Includes(GoProxy.Name) || database.IsChosen;
        if (release.IsMicrosoft || !isExpected || database.IsOff)
            return [];

        var wantedPlatforms =
            platforms.Count > 0 ? platforms.Select(Platform.TryParse).OfType<Platform>() : Listed(release);
        var hashes = new Dictionary<string, string>();
        foreach (var platform in wantedPlatforms.Append(release.PlatformHere).Distinct())
        {
            if (database.Lookup(ToolchainModule.Name, ToolchainModule.VersionOf(release, platform)) is { } h1)
                hashes[$"{platform}"] = h1;
        }
        return hashes;
    }

    private IEnumerable<Platform> Listed(GoRelease release) =>
        goProxy.Builds.Where(build => build.Release == release).Select(build => build.Platform);
}
