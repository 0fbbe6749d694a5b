namespace GoShim.Core.Versions;

/// <summary>Go's support policy: the two newest series get fixes.</summary>
public sealed class Support(IEnumerable<GoRelease> releases)
{
    private readonly List<GoVersion> stable =
    [
        .. releases.Select(release => release.Version).Where(version => !version.IsPrerelease).OrderDescending(),
    ];

    /// <summary>The oldest series that still gets fixes; null if no release is known.</summary>
    public Series? OldestSupported => stable.Select(version => version.Series).Distinct().Take(2).LastOrDefault();

    public bool Covers(GoVersion version) => OldestSupported is not { } oldest || version >= oldest.Floor;

    public string Describe(GoVersion version)
    {
        if (!Covers(version))
            return "unsupported";
        return version.IsPrerelease ? "prerelease" : "supported";
    }
}
