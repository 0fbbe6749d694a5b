using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>Why a toolchain that only a lock file has verified may not run for another project.</summary>
/// <param name="isContradicted">True if a trusted source has another hash; false if none could be asked.</param>
public sealed class UnconfirmedException(string message, string hint, bool isContradicted)
    : GoShimException(message, hint)
{
    public bool IsContradicted => isContradicted;
}

/// <summary>
/// A repository's lock file can accept whatever a mirror or a proxy serves, so it speaks only for its own project.
/// Before another project runs such a toolchain, the origin or the checksum database must confirm it, once.
/// </summary>
public sealed class Confirmations(
    ToolchainStore store,
    StateFile state,
    ModuleHashes moduleHashes,
    Lazy<RemoteServices> remote
)
{
    /// <summary>Kept so that many modules on one release do not each ask the sources again.</summary>
    private readonly Dictionary<(GoRelease, string Hash, bool MayDownload), UnconfirmedException> refusals = [];

    /// <param name="Source">For a message.</param>
    /// <param name="Installed">The hash of the installed toolchain, of the same kind as the published one.</param>
    private sealed record Comparison(string Source, string Published, string Installed);

    /// <summary>A repair by a goshim before 0.6.0 did not record what had verified the toolchain at first.</summary>
    public static bool RestsOnLockAlone(Receipt receipt) =>
        LockFile.IsPathOfOne(receipt.VerifiedBy) || receipt.VerifiedBy == KnownHashes.EarlierReceipt;

    internal bool IsNeeded(GoRelease release, Receipt receipt) =>
        RestsOnLockAlone(receipt) && state.Get(StateTable.Confirmed, release.Name) != receipt.Hash;

    /// <summary>Gets the confirmation of an installed toolchain, if it needs one.</summary>
    /// <param name="mayDownload">True if a module may be compared with the origin's archive, as a last resort.</param>
    /// <returns>Null if the toolchain may run for any project.</returns>
    public UnconfirmedException? Seek(GoRelease release, bool mayDownload = false)
    {
        if (store.ReceiptOf(release) is not { } receipt || !IsNeeded(release, receipt))
            return null;
        var key = (release, receipt.Hash, mayDownload);
        if ((refusals.GetValueOrDefault(key) ?? Ask(release, receipt, mayDownload)) is { } refusal)
            return refusals[key] = refusal;
        Record(release);
        return null;
    }

    /// <summary>Notes that the installed toolchain has the hash that a trusted source, or the user, gave.</summary>
    internal void Record(GoRelease release)
    {
        if (store.ReceiptOf(release) is { } receipt && IsNeeded(release, receipt))
            state.TrySet(StateTable.Confirmed, release.Name, receipt.Hash);
    }

    private static UnconfirmedException Contradicted(GoRelease release, Receipt receipt, Comparison comparison) =>
        new(
            $"the installed {release} contradicts {comparison.Source}; only {receipt.VerifiedBy} has verified it"
                + $"\n    published: {comparison.Published}"
                + $"\n    installed: {comparison.Installed} (from {receipt.Location})",
            $"do not trust that project or that server; "
                + $"`goshim verify --repair {release.Request}` gets the published one",
            isContradicted: true
        );

    private static UnconfirmedException NotConfirmed(GoRelease release, Receipt receipt, List<string> failures) =>
        new(
            $"only {receipt.VerifiedBy} has verified the installed {release}, "
                + "and neither the origin nor the checksum database confirms it for other projects"
                + string.Concat(failures.Distinct().Select(failure => $"\n    {failure}")),
            "run `goshim verify` once where one of them can be reached, or give this project a lock file too",
            isContradicted: false
        );

    private UnconfirmedException? Ask(GoRelease release, Receipt receipt, bool mayDownload)
    {
        Func<Comparison?>[] ways =
        [
            () => receipt.Sha256 is { } sha256 ? WithOrigin(release, sha256) : null,
            () => WithDatabase(release, receipt),
            () => receipt.H1 is { } h1 && mayDownload ? WithOriginsArchive(release, h1) : null,
        ];
        List<string> failures = [];
        foreach (var way in ways)
        {
            try
            {
                if (way() is { } comparison)
                    return comparison.Published == comparison.Installed
                        ? null
                        : Contradicted(release, receipt, comparison);
            }
            catch (SourceException failure)
            {
                failures.Add(failure.Cause);
            }
        }
        return NotConfirmed(release, receipt, failures);
    }

    private Comparison? WithOrigin(GoRelease release, string sha256)
    {
        var published = remote.Value.PublishedHashes.OfArchives(release).GetValueOrDefault($"{release.PlatformHere}");
        return published is null ? null : new("the origin", published, sha256);
    }

    private Comparison? WithDatabase(GoRelease release, Receipt receipt)
    {
        var platform = $"{release.PlatformHere}";
        if (
            remote.Value.PublishedHashes.OfModules(release, [platform]).GetValueOrDefault(platform) is not { } published
        )
            return null;
        return new("the checksum database", published, receipt.H1 ?? moduleHashes.OfInstalled(release, receipt.Hash));
    }

    private Comparison WithOriginsArchive(GoRelease release, string h1) =>
        new("the origin", moduleHashes.OfDownload(new(release, release.PlatformHere)), h1);
}
