using System.Diagnostics;
using System.Security.Cryptography;
using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Network;

namespace GoShim.Core.Sources;

/// <summary>
/// Appends downloaded bytes to a file, checks the size limit and the free disk space, and keeps the hash of the whole
/// file.
/// </summary>
internal sealed class HashingTarget(GrowingFile file, string label, Address location, Home home, IReporter reporter)
    : IDownloadTarget,
        IDisposable
{
    /// <summary>At this speed, getting all of a toolchain again takes less than a second.</summary>
    private const long FastBytesPerSecond = 100_000_000;

    /// <summary>More than a slow link lets through in its first burst.</summary>
    private const long BytesToJudgeSpeed = 16_000_000;

    private readonly IncrementalHash hash = HashOfEarlierBytes(file);
    private readonly long earlierLength = file.Length;
    private readonly long started = Stopwatch.GetTimestamp();

    public long Length => file.Length;
    public long Total { get; private set; }

    public void Expect(long total)
    {
        RequireWithinLimit(total);
        // Once unpacking has begun, do not require again the disk space that it has already used.
        var accountedFor = Total == 0 ? file.Length : DiskSpace.NeededFor(Total);
        if (total > Total)
            DiskSpace.Require(DiskSpace.NeededFor(total) - accountedFor, label, home);
        Total = total;
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        RequireWithinLimit(file.Length + bytes.Length);
        hash.AppendData(bytes);
        file.Append(bytes);
        if (IsTooFastToSave(file.Length - earlierLength, Stopwatch.GetElapsedTime(started)))
            file.StopSaving();
        reporter.ShowProgress(label, file.Length, Total);
    }

    /// <summary>
    /// True if saving the rest of a download, so that it can be resumed, costs more than it can gain.
    /// </summary>
    public static bool IsTooFastToSave(long received, TimeSpan elapsed) =>
        received >= BytesToJudgeSpeed && received >= FastBytesPerSecond * elapsed.TotalSeconds;

    public string Sha256() => Convert.ToHexStringLower(hash.GetCurrentHash());

    public void Dispose() => hash.Dispose();

    private static IncrementalHash HashOfEarlierBytes(GrowingFile file)
    {
        var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[64 << 10];
        var earlier = file.Open(0, file.Length);
        while (earlier.Read(buffer) is > 0 and var read)
            hash.AppendData(buffer, 0, read);
        return hash;
    }

    private void RequireWithinLimit(long size)
    {
        if (size > Limits.PackedArchive)
            throw SourceException.TooLarge(location, Limits.PackedArchive);
    }
}
