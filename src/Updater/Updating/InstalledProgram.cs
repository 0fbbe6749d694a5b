using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Updater.Updating;

/// <summary>
/// A goshim executable, locked for replacement. The new file is staged beside it, flushed to disk and test-run, and
/// then replaces it by one rename. A process that starts goshim at any moment therefore gets a complete program.
/// </summary>
public sealed class InstalledProgram : IDisposable
{
    private static readonly TimeSpan StartLimit = TimeSpan.FromSeconds(30);
    private readonly string path,
        folder;
    private readonly FileLock held;

    public InstalledProgram(string path, IReporter reporter)
    {
        this.path = path;
        folder = Path.GetDirectoryName(path)!;
        try
        {
            held = FileLock.Acquire(Path.Join(folder, OwnFiles.SidecarPrefix + "lock"), reporter, "updating");
            File.WriteAllBytes(Staged, []);
            // The write above proved that the folder is writable. Delete that file, and those that a killed update may
            // have left.
            var halfWritten = FileReader
                .Names(folder)
                .Where(name => PendingFile.FinalNameOf(name) == Path.GetFileName(Staged))
                .Select(name => Path.Join(folder, name));
            Array.ForEach([Staged, Sidecar("outgoing"), .. halfWritten], File.Delete);
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            held?.Dispose();
            throw new GoShimException(
                $"cannot write to {folder}, where goshim is installed: {error.Message}",
                "run this as the folder's owner"
            );
        }
    }

    /// <summary>Where to put the new file.</summary>
    public string Staged => Sidecar("new");

    public string Previous => Sidecar("previous");

    /// <summary>The version that a file reports, or null if it does not run.</summary>
    public static SemanticVersion? VersionOf(string program)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(Interruption.Token);
        limit.CancelAfter(StartLimit);
        try
        {
            var result = ChildProcess.Capture(new(program, ["--version"], []), limit.Token);
            return result.ExitCode == 0 && result.Output.Split(' ', '\r', '\n') is ["goshim", var version, ..]
                ? SemanticVersion.TryParse(version)
                : null;
        }
        catch (Exception error)
            when (error is GoShimException or OperationCanceledException && !Interruption.Token.IsCancellationRequested)
        {
            return null;
        }
    }

    public void Stage(string source) => CopyDurably(source, Staged);

    /// <summary>Test-runs the staged file and moves it into place, keeping the old file for a rollback.</summary>
    public SemanticVersion Swap(SemanticVersion? expected)
    {
        var version = VersionOf(Staged)
            ?? throw new GoShimException(
                "the new goshim does not start on this machine, so it was not installed",
                "tell whoever published it which system this is"
            );
        if (expected is not null && version.CompareTo(expected) != 0)
            throw new GoShimException(
                $"the new goshim calls itself {version}, but was signed as {expected}, so it was not installed",
                "tell whoever published it"
            );

        var copies = File.Exists(path) ? Copies() : [];
        var outgoing = Sidecar("outgoing");
        if (File.Exists(path))
            CopyDurably(path, outgoing);
        ShimLinks.Replace(Staged, path);
        if (File.Exists(outgoing))
            FileMoves.Retrying(() => File.Move(outgoing, Previous, overwrite: true));
        copies.ForEach(copy => ShimLinks.Point(copy, path));
        return version;
    }

    public void Dispose()
    {
        FileMoves.TryDelete(Staged);
        held.Dispose();
    }

    /// <summary>
    /// The other names of this executable that must be recreated after an update. Symbolic links follow the new file
    /// automatically, but copies and hard links, which Windows uses, do not.
    /// </summary>
    private List<string> Copies()
    {
        var neighbours = FileReader.Names(folder).Where(name => name[0] != '.').Select(name => Path.Join(folder, name));
        return
        [
            .. neighbours.Where(other =>
                !Paths.Same(other, path) && new FileInfo(other).LinkTarget is null && IsOtherName(other)
            ),
        ];
    }

    private bool IsOtherName(string other) =>
        Path.GetFileNameWithoutExtension(other) is "go" or "gofmt"
            ? ShimIdentity.IsShim(other)
            : OperatingSystem.IsWindows() && ShimLinks.HaveSameContent(other, path);

    private string Sidecar(string role) =>
        Path.Join(folder, OwnFiles.SidecarPrefix + role + Platform.Current.ExecutableSuffix);

    private static void CopyDurably(string source, string target)
    {
        File.Delete(target);
        using var from = FileReader.OpenShared(source);
        using var to = AtomicFile.CreateNew(target, AtomicFile.Executable);
        Ownership.HandOver(target);
        from.CopyTo(to, 1 << 20);
        to.Flush(flushToDisk: true);
    }
}
