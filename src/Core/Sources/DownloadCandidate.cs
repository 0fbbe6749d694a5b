using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>A release, for one platform.</summary>
public sealed record Build(GoRelease Release, Platform Platform)
{
    /// <summary>
    /// True if a machine of this platform would install this build of the release. Null matches any machine.
    /// </summary>
    public bool Suits(Platform? machine) => machine is null || Platform == machine.For(Release.Version);
}

/// <summary>The archive that is being looked for.</summary>
public sealed record DownloadRequest(GoRelease Release, Platform Platform)
{
    /// <summary>Hashes that the bytes must have, whatever a source says.</summary>
    public KnownHashes? Known { get; init; }

    /// <summary>Where the request came from, for messages.</summary>
    public string? AskedBy { get; init; }

    /// <summary>True if only an archive is acceptable, and not a toolchain module's zip.</summary>
    public bool ArchiveOnly { get; init; }

    /// <summary>The release's archive for this machine, which must match the lock if there is one.</summary>
    public static DownloadRequest Here(GoRelease release, LockFile? lockFile, string askedBy) =>
        new(release, release.PlatformHere) { Known = lockFile?.HashesHere, AskedBy = askedBy };

    /// <summary>False if there are known hashes, but none of them is for this form.</summary>
    internal bool HasHashFor(PublishedForm form)
    {
        if (Known is null)
            return true;
        var hash = form == PublishedForm.Module ? Known.H1 : Known.Sha256;
        return hash is not null;
    }
}

/// <summary>
/// A location that an archive can be downloaded from, and the hash that the archive must have. Exactly one of the two
/// hashes is set.
/// </summary>
public sealed record DownloadCandidate(string Source, Address Location, string VerifiedBy)
{
    public string? Sha256 { get; init; }
    public string? H1 { get; init; }

    /// <summary>0 when unknown.</summary>
    public long Size { get; init; }

    /// <summary>For a module's zip, the prefix of every entry name.</summary>
    public string? ModulePrefix { get; init; }

    public FetchOptions Fetch { get; init; } = new();

    /// <summary>The name to show in the progress line; null to use the download's key.</summary>
    public string? Label { get; init; }
}
