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
    // Space for the archive itself, plus three times its size for the unpacked files.
    private const int RoomFactor = 4;
    private readonly IncrementalHash hash = HashOfEarlierBytes(file);

    public long Length => file.Length;
    public long Total { get; private set; }

    public void Expect(long total)
    {
        RequireWithinLimit(total);
        // Once unpacking has begun, do not require again the disk space that it has already used.
        var accountedFor = Total == 0 ? file.Length : Total * RoomFactor;
        if (total > Total)
            RequireRoom(total * RoomFactor - accountedFor);
        Total = total;
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        RequireWithinLimit(file.Length + bytes.Length);
        hash.AppendData(bytes);
        file.Append(bytes);
        reporter.ShowProgress(label, file.Length, Total);
    }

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

    private static long? FreeSpace(string folder)
    {
        try
        {
            return new DriveInfo(folder) is { TotalSize: > 0 } drive ? drive.AvailableFreeSpace : null;
        }
        catch (Exception error) when (error is ArgumentException || GoShimException.IsFileError(error))
        {
            return null; // A network share does not report its free space.
        }
    }

    private void RequireWithinLimit(long size)
    {
        if (size > Limits.PackedArchive)
            throw SourceException.TooLarge(location, Limits.PackedArchive);
    }

    private void RequireRoom(long needed)
    {
        var folder = Directory.Exists(home.Toolchains) ? home.Toolchains : home.Downloads;
        if (FreeSpace(folder) is { } free && free < needed)
        {
            throw new GoShimException(
                $"there is not enough space for {label}: it needs about {Wording.Size(needed)}, "
                    + $"and {folder} has {Wording.Size(free)} free",
                "free some (`goshim gc` removes unused toolchains), or set GOSHIM_HOME to a larger disk"
            );
        }
    }
}
