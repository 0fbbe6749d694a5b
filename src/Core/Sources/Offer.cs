using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>The archive that is being looked for.</summary>
public sealed record Wanted(Release Release, Platform Platform, KnownHashes? Known, string? AskedBy)
{
    public string AskedByClause => AskedBy is null ? "" : $" (asked for by {AskedBy})";
}

/// <summary>
/// Where an archive can be had, and the hash that it must have. Exactly one of the two hashes is set.
/// </summary>
public sealed record Offer(string Source, Address Location, string VouchedBy)
{
    public string? Sha256 { get; init; }
    public string? H1 { get; init; }

    /// <summary>0 when unknown.</summary>
    public long Size { get; init; }

    /// <summary>For a module's zip, what each name in it starts with.</summary>
    public string? ModulePrefix { get; init; }

    public FetchOptions Fetch { get; init; } = new();
}
