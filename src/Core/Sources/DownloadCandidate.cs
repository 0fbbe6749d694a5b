using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>A release, for one platform.</summary>
public sealed record Build(GoRelease Release, Platform Platform)
{
    /// <summary>True if this is the build of its release that a machine would install. Null is any machine.</summary>
    public bool Suits(Platform? machine) => machine is null || Platform == machine.For(Release.Version);
}

/// <summary>The archive that is being looked for.</summary>
public sealed record DownloadRequest(GoRelease Release, Platform Platform)
{
    /// <summary>Hashes that the bytes must have, whatever a source says.</summary>
    public KnownHashes? Known { get; init; }

    /// <summary>Who asked, for the messages.</summary>
    public string? AskedBy { get; init; }

    /// <summary>True if a module will not do.</summary>
    public bool ArchiveOnly { get; init; }

    /// <summary>The release's archive for this machine, which must match the lock if there is one.</summary>
    public static DownloadRequest Here(GoRelease release, LockFile? lockFile, string askedBy) =>
        new(release, release.PlatformHere) { Known = lockFile?.HashesHere, AskedBy = askedBy };

    /// <summary>False if hashes are known, but none for this form.</summary>
    internal bool CanCheck(PublishedForm form)
    {
        if (Known is null)
            return true;
        var hash = form == PublishedForm.Module ? Known.H1 : Known.Sha256;
        return hash is not null;
    }
}

/// <summary>
/// Where an archive can be had, and the hash that it must have. Exactly one of the two hashes is set.
/// </summary>
public sealed record DownloadCandidate(string Source, Address Location, string VerifiedBy)
{
    public string? Sha256 { get; init; }
    public string? H1 { get; init; }

    /// <summary>0 when unknown.</summary>
    public long Size { get; init; }

    /// <summary>For a module's zip, what each name in it starts with.</summary>
    public string? ModulePrefix { get; init; }

    public FetchOptions Fetch { get; init; } = new();

    /// <summary>What a progress line calls it; null for the download's key.</summary>
    public string? Label { get; init; }
}
