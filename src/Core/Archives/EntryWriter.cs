using System.Security.Cryptography;
using GoShim.Core.Host;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Archives;

/// <summary>
/// Writes admitted entries and hashes them on the way. Each thread has its own. A small file costs three system calls.
/// </summary>
internal sealed class EntryWriter(StagedTree tree) : IDisposable
{
    private const int LinuxCreateNew = 0x1 | 0x40 | 0x80;
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(256 << 10);

    /// <summary>Writes content that the tree has already counted.</summary>
    public void Write(string name, bool executable, ReadOnlySpan<byte> content)
    {
        using (var file = Create(name, executable))
            Append(file, name, content, 0);
        Finish(name);
    }

    /// <summary>
    /// Writes all that the stream gives. Whatever exceeds <paramref name="reserved"/> is counted as it comes.
    /// </summary>
    public void Write(string name, bool executable, Stream content, long reserved)
    {
        using (var file = Create(name, executable))
        {
            long offset = 0;
            int read;
            do
            {
                Interruption.ThrowIfReceived();
                read = content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
                var unreserved = Math.Clamp(offset + read - reserved, 0, read);
                tree.Reserve(unreserved);
                Append(file, name, buffer.AsSpan(0, read), offset);
                offset += read;
            } while (read == buffer.Length);
        }
        Finish(name);
    }

    public void Dispose() => hash.Dispose();

    private void Append(SafeFileHandle file, string name, ReadOnlySpan<byte> bytes, long offset)
    {
        hash.AppendData(bytes);
        if (!OperatingSystem.IsLinux())
            RandomAccess.Write(file, bytes, offset);
        else if (!Libc.WriteAll((int)file.DangerousGetHandle(), bytes))
            throw Libc.Failure($"cannot write {Path.Join(tree.Root, name)}");
    }

    private void Finish(string name)
    {
        if (tree.Heir is not null)
            Ownership.HandOver(Path.Join(tree.Root, name), tree.Heir);
        Span<byte> digest = stackalloc byte[SHA256.HashSizeInBytes];
        hash.GetHashAndReset(digest);
        tree.Add(new(name, Convert.ToHexStringLower(digest)));
    }

    private SafeFileHandle Create(string name, bool executable)
    {
        var path = Path.Join(tree.Root, name);
        var mode = executable ? AtomicFile.Executable : AtomicFile.Plain;
        if (OperatingSystem.IsLinux())
        {
            // The framework would add an fstat and an lseek for each file.
            var descriptor = Libc.Open(NativeText.Encode(path), LinuxCreateNew | Libc.CloseOnExec, (int)mode);
            if (descriptor < 0)
                throw Libc.LastError == Libc.AlreadyExists ? Twice(name) : Libc.Failure($"cannot create {path}");
            return new(descriptor, ownsHandle: true);
        }
        try
        {
            var file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
            if (executable && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(file, mode);
            return file;
        }
        catch (IOException) when (Path.Exists(path))
        {
            throw Twice(name);
        }
    }

    private static ArchiveException Twice(string name) => new($"it holds {Wording.Quote(name)} twice");
}
