using System.Buffers;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Host;

/// <summary>
/// Makes a file's content available at a second path without storing it twice: as a copy-on-write clone if the file
/// system supports clones, and otherwise as a hard link. This class is thread-safe.
/// </summary>
public sealed partial class FileCloner
{
    private const int BlockSize = 128 << 10;
    private volatile bool mayClone = OperatingSystem.IsLinux() || OperatingSystem.IsMacOS();

    /// <summary>
    /// True once at least one file has been cloned rather than hard-linked. On disk, a clone cannot be distinguished
    /// from an ordinary copy.
    /// </summary>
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

    /// <param name="permissions">The permissions of the original file, which a clone must have too.</param>
    /// <returns>False if neither a clone nor a hard link could be made. Nothing is then left at the new path.</returns>
    public bool TryMake(string original, string twin, int permissions)
    {
        if (mayClone && TryClone(original, twin, permissions))
        {
            HasCloned = true;
            return true;
        }
        if (OperatingSystem.IsWindows())
            return CreateHardLinkW(twin, original, 0) != 0;
        var linked = Link(NativeText.Encode(original), NativeText.Encode(twin)) == 0;
        // Cloning failed but linking worked, so this file system does not support clones. Stop trying to clone.
        if (linked && !HasCloned)
            mayClone = false;
        return linked;
    }

    private static bool TryClone(string original, string twin, int permissions)
    {
        const int CreateNew = 0x1 | 0x40 | 0x80;
        const nuint CloneRequest = 0x40049409;
        if (OperatingSystem.IsMacOS())
            return CloneOnMac(NativeText.Encode(original), NativeText.Encode(twin), 0) == 0;

        using var from = FileReader.TryOpen(original);
        var descriptor = from is null
            ? -1
            : Libc.Open(NativeText.Encode(twin), CreateNew | Libc.CloseOnExec, permissions);
        if (descriptor < 0)
            return false;
        using var to = new SafeFileHandle(descriptor, ownsHandle: true);
        if (Control(descriptor, CloneRequest, from!.DangerousGetHandle()) == 0)
            return true;
        File.Delete(twin);
        return false;
    }

    [LibraryImport("libc", EntryPoint = "link")]
    private static partial int Link(byte[] original, byte[] twin);

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request, nint argument);

    [LibraryImport("libSystem.dylib", EntryPoint = "clonefile")]
    private static partial int CloneOnMac(byte[] original, byte[] twin, uint flags);

    [LibraryImport("kernel32.dll", StringMarshalling = StringMarshalling.Utf16)]
    internal static partial int CreateHardLinkW(string link, string existing, nint attributes);
}
