using System.Buffers;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Files;

/// <summary>
/// Makes copy-on-write clones, which store a file's content once until either file is changed. This class is
/// thread-safe.
/// </summary>
public sealed partial class FileCloner
{
    private const int BlockSize = 128 << 10;

    /// <summary>False once the system has said that it has no clones here.</summary>
    public bool MayWork { get; private set; } = OperatingSystem.IsLinux() || OperatingSystem.IsMacOS();

    /// <summary>True once a file has been cloned. On disk, a clone cannot be told from an ordinary copy.</summary>
    public bool HasCloned { get; private set; }

    public static bool Holds(string path, ReadOnlySpan<byte> content)
    {
        var block = ArrayPool<byte>.Shared.Rent(BlockSize);
        try
        {
            using var file = FileReader.TryOpen(path);
            for (var at = 0; file is not null; )
            {
                var read = FileReader.ReadAt(file, block, at);
                if (read < 0 || !content[at..].StartsWith(block.AsSpan(0, read)))
                    return false;
                at += read;
                if (read < block.Length)
                    return at == content.Length;
            }
            return false;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(block);
        }
    }

    public static bool AreEqual(string left, string right)
    {
        var blocks = ArrayPool<byte>.Shared.Rent(2 * BlockSize);
        try
        {
            using var first = FileReader.TryOpen(left);
            using var second = FileReader.TryOpen(right);
            var one = blocks.AsSpan(0, BlockSize);
            var other = blocks.AsSpan(BlockSize, BlockSize);
            for (long at = 0; first is not null && second is not null; at += BlockSize)
            {
                var read = FileReader.ReadAt(first, one, at);
                if (read < 0 || FileReader.ReadAt(second, other, at) != read)
                    return false;
                if (!one[..read].SequenceEqual(other[..read]))
                    return false;
                if (read < BlockSize)
                    return true;
            }
            return false;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(blocks);
        }
    }

    /// <returns>False if no clone could be made. Nothing is then left at the new path.</returns>
    public bool TryClone(string original, string clone, UnixFileMode mode)
    {
        if (!MayWork || FileStatus.Of(original) is not { IsRegular: true })
            return false;
        var error = OperatingSystem.IsMacOS() ? CloneOnMac(original, clone, mode) : CloneOnLinux(original, clone, mode);
        if (error == 0)
            HasCloned = true;
        else if (MeansNoClones(error))
            MayWork = false;
        return error == 0;
    }

    /// <summary>ENOTSUP; and on Linux EINVAL, ENOTTY and ENOSYS, which some file systems and sandboxes give.</summary>
    private static bool MeansNoClones(int error) =>
        OperatingSystem.IsLinux() ? error is 95 or 22 or 25 or 38 : error is 45;

    /// <returns>Zero, or the number of the error.</returns>
    private static int CloneOnLinux(string original, string clone, UnixFileMode mode)
    {
        const int CreateNew = 0x1 | 0x40 | 0x80;
        const nuint CloneRequest = 0x40049409;
        using var from = FileReader.TryOpen(original);
        if (from is null)
            return Libc.NoSuchFile;
        var descriptor = Libc.Open(NativeText.Encode(clone), CreateNew | Libc.CloseOnExec, (int)mode);
        if (descriptor < 0)
            return Libc.LastError;
        using var to = new SafeFileHandle(descriptor, ownsHandle: true);
        if (Control(descriptor, CloneRequest, from.DangerousGetHandle()) == 0)
            return 0;
        var error = Libc.LastError;
        File.Delete(clone);
        return error;
    }

    /// <returns>Zero, or the number of the error.</returns>
    [SupportedOSPlatform("macos")]
    private static int CloneOnMac(string original, string clone, UnixFileMode mode)
    {
        if (CloneFile(NativeText.Encode(original), NativeText.Encode(clone), 0) != 0)
            return Libc.LastError;
        File.SetUnixFileMode(clone, mode);
        return 0;
    }

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static partial int Control(int descriptor, nuint request, nint argument);

    [LibraryImport("libSystem.dylib", EntryPoint = "clonefile", SetLastError = true)]
    private static partial int CloneFile(byte[] original, byte[] clone, uint flags);
}
