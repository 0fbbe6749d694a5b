using System.Diagnostics;
using GoShim.Core.Archives;
using GoShim.Core.Host;
using GoShim.Core.Sources;
using GoShim.Core.Store;

namespace GoShim.Core.Installing;

/// <summary>What every install has in common: a folder to stage in, a receipt, and the closing line.</summary>
/// <param name="key">The name of the lock that the caller holds.</param>
internal sealed class InstallRun(string key, ToolchainStore store, IReporter reporter) : IDisposable
{
    private readonly Stopwatch watch = Stopwatch.StartNew();
    private string? staging;

    /// <summary>Shows that the home can be written, before anything is announced or fetched.</summary>
    public void Begin() => staging = store.NewStaging(key);

    /// <summary>An empty tree, in place of any that an earlier try left.</summary>
    public StagedTree NewTree(string prefix, Donors? donors = null)
    {
        staging = store.NewStaging(key);
        donors?.Sibling?.Begin(staging);
        return new(staging, prefix) { Donors = donors };
    }

    public Toolchain Publish(Build build, UnpackedRoot root, Offer offer)
    {
        var receipt = new Receipt($"{build.Platform}", offer.Source, $"{offer.Location}", offer.VouchedBy)
        {
            Sha256 = offer.Sha256,
            H1 = offer.H1,
            Size = root.Size,
            Installed = DateTimeOffset.UtcNow,
        };
        return store.Publish(build.Release, root, receipt);
    }

    /// <summary>Runs `go version`, and removes the toolchain if that fails.</summary>
    public void TryOut(Toolchain toolchain)
    {
        try
        {
            TreeCheck.RequireRuns(toolchain);
        }
        catch (GoShimException)
        {
            store.Remove(toolchain.Release!);
            throw;
        }
    }

    public void Announce(Toolchain toolchain)
    {
        var voucher = store.ReceiptOf(toolchain.Release!)?.VouchedBy;
        reporter.Notice($"installed {toolchain.Name} in {watch.Elapsed.TotalSeconds:0.0}s, verified by {voucher}");
    }

    public void Dispose()
    {
        if (staging is not null)
            FileMoves.TryDelete(staging);
    }
}
