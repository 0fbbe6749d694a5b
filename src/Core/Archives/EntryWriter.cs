using System.Security.Cryptography;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Trust;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Archives;

/// <summary>
/// Writes the entries that <see cref="StagedTree"/> has admitted, and hashes them at the same time. Each thread has its
/// own writer. A small file costs three system calls.
/// </summary>
internal sealed class EntryWriter(StagedTree tree) : IDisposable
{
    private const int LinuxCreateNew = 0x1 | 0x40 | 0x80;
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(256 << 10);

    public FileHash Hash(string name, ReadOnlySpan<byte> content)
    {
        hash.AppendData(content);
        return Hashed(name);
    }

    /// <summary>Writes content whose size has already been counted against the tree's size limit.</summary>
    /// <param name="entry">The result of <see cref="Hash"/> for this content.</param>
    public void Write(FileHash entry, bool executable, ReadOnlySpan<byte> content)
    {
        var name = entry.Name;
        tree.MakeParentOf(name);
        using var turn = tree.DedupSources.TurnFor(name).EnterScope();
        if (!tree.DedupSources.TryClone(entry, PathOf(name), tree.WithUmask(ModeOf(executable)), content))
        {
            using var file = Create(name, executable);
            Append(file, name, content, 0);
        }
        Finish(entry);
    }

    /// <summary>
    /// Writes the whole stream. Bytes beyond <paramref name="reserved"/> are counted against the tree's size limit as
    /// they are read.
    /// </summary>
    public void Write(string name, bool executable, Stream content, long reserved)
    {
        int Fill(long offset)
        {
            Interruption.ThrowIfReceived();
            var read = content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            tree.Reserve(Math.Clamp(offset + read - reserved, 0, read));
            return read;
        }

        var filled = Fill(0);
        if (filled < buffer.Length)
        {
            var whole = buffer.AsSpan(0, filled);
            Write(Hash(name, whole), executable, whole);
            return;
        }
        tree.MakeParentOf(name);
        using (var file = Create(name, executable))
        {
            for (long offset = 0; filled > 0; filled = filled < buffer.Length ? 0 : Fill(offset))
            {
                hash.AppendData(buffer, 0, filled);
                Append(file, name, buffer.AsSpan(0, filled), offset);
                offset += filled;
            }
        }
        // A large file's hash is known only after the file is written, so the file is deduplicated afterwards.
        var entry = Hashed(name);
        using var turn = tree.DedupSources.TurnFor(name).EnterScope();
        var clone = PathOf($".clone-{Environment.CurrentManagedThreadId}");
        if (tree.DedupSources.TryCloneReplacement(entry, PathOf(name), clone))
            File.Move(clone, PathOf(name), overwrite: true);
        Finish(entry);
    }

    public void Dispose() => hash.Dispose();

    private void Append(SafeFileHandle file, string name, ReadOnlySpan<byte> bytes, long offset)
    {
        if (!OperatingSystem.IsLinux())
            RandomAccess.Write(file, bytes, offset);
        else if (!Libc.WriteAll((int)file.DangerousGetHandle(), bytes))
            throw Libc.Failure($"cannot write {PathOf(name)}");
        tree.Flusher?.NoteWritten(bytes.Length);
    }

    private static UnixFileMode ModeOf(bool executable) => executable ? AtomicFile.Executable : AtomicFile.Plain;

    private string PathOf(string name) => Path.Join(tree.Root, name);

    private FileHash Hashed(string name)
    {
        Span<byte> digest = stackalloc byte[SHA256.HashSizeInBytes];
        hash.GetHashAndReset(digest);
        return new(name, digest);
    }

    private void Finish(FileHash entry)
    {
        if (tree.Heir is not null)
            Ownership.HandOver(PathOf(entry.Name), tree.Heir);
        tree.Files.Add(entry);
        tree.DedupSources.Publish(entry);
    }

    private SafeFileHandle Create(string name, bool executable)
    {
        var path = PathOf(name);
        var mode = ModeOf(executable);
        if (OperatingSystem.IsLinux())
        {
            // .NET's file API would add an fstat and an lseek call for each file.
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
