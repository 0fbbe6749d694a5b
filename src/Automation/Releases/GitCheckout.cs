using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases;

public sealed record GitCommit(string Hash, DateTimeOffset Time)
{
    public string Date => $"{Time.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss'Z'}";
}

/// <summary>The repository that a release is built from. It is only read.</summary>
public sealed class GitCheckout(string folder)
{
    /// <summary>The path from the repository's top to the folder, with a slash at the end; empty at the top.</summary>
    public string Prefix => Git("rev-parse", "--show-prefix").TrimEnd('\n');

    private string Top => field ??= Git("rev-parse", "--show-toplevel").TrimEnd('\n');

    public GitCommit Commit(string revision)
    {
        var answer = Git("show", "--no-patch", "--no-show-signature", "--format=%H %ct", revision + "^{commit}", "--");
        if (answer.Trim().Split(' ') is not [var hash, var seconds])
            throw new GoShimException($"git does not know the commit {revision}", "fetch it first");
        return new(hash, DateTimeOffset.FromUnixTimeSeconds(long.Parse(seconds)));
    }

    /// <summary>
    /// The highest version among HEAD's tags. A module below the top is tagged PREFIX/vX.Y.Z, as Go has it, or shares
    /// the plain tags.
    /// </summary>
    public SemanticVersion? TaggedVersion()
    {
        var tags = Git("tag", "--points-at", "HEAD").Split('\n', StringSplitOptions.TrimEntries);
        var prefix = Prefix;
        var own = tags.Where(tag => tag.StartsWith(prefix, StringComparison.Ordinal))
            .Select(tag => tag[prefix.Length..]);
        return own.Max(SemanticVersion.TryParse) ?? tags.Max(SemanticVersion.TryParse);
    }

    /// <summary>
    /// Changed files, and Go files that were never added. Any other untracked file, such as an earlier output, is no
    /// part of the source.
    /// </summary>
    public List<string> Uncommitted()
    {
        List<string> paths = [];
        var status = Git("status", "--porcelain", "--untracked-files=all");
        foreach (var line in status.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            var isTracked = line[0] != '?';
            var isSource = Path.GetExtension(line.TrimEnd('"')) is ".go" or ".mod" or ".work" or ".toml" or ".lock";
            if (isTracked || isSource)
                paths.Add(line[3..]);
        }
        return paths;
    }

    /// <summary>
    /// Checks the commit out in a new repository that borrows this one's objects. `git archive` would leave out what is
    /// marked export-ignore; this way none of the checkout's own settings reach the bytes, and a task can still ask git
    /// what it changed.
    /// </summary>
    public void Export(string commit, string destination)
    {
        var source = Path.GetFullPath(Git("rev-parse", "--git-common-dir").TrimEnd('\n'), folder);
        CreateBorrowingRepository(destination, source, commit);
        RunInExport(destination, "read-tree", "--reset", "-u", "HEAD");
        ExportSubmodules(commit, destination);
    }

    private static void CreateBorrowingRepository(string destination, string source, string commit)
    {
        Directory.CreateDirectory(destination);
        var objectFormat = commit.Length == 64 ? "sha256" : "sha1";
        RunInExport(destination, "init", "--quiet", "--template=", $"--object-format={objectFormat}");

        var own = Path.Join(destination, ".git");
        AtomicFile.WriteText(Path.Join(own, "objects", "info", "alternates"), Path.Join(source, "objects") + "\n");
        File.WriteAllText(Path.Join(own, "HEAD"), commit + "\n");
        if (File.Exists(Path.Join(source, "shallow")))
            File.Copy(Path.Join(source, "shallow"), Path.Join(own, "shallow"));
        var settings = $"""
            [core]
            autocrlf = false
            eol = lf
            attributesFile =
            sparseCheckout = false
            symlinks = {!OperatingSystem.IsWindows()}
            [lfs]
            storage = {TomlEditor.Quote(Path.Join(source, "lfs"))}

            """;
        File.AppendAllText(Path.Join(own, "config"), settings);
    }

    // A git hook exports these, and they would lead back to the user's own repository.
    private static void RunInExport(string destination, params string[] arguments) =>
        Run([new("GIT_DIR", null), new("GIT_WORK_TREE", null), new("GIT_INDEX_FILE", null)], destination, arguments);

    private static string Run(IReadOnlyList<VariableChange> changes, string where, params string[] arguments)
    {
        var command = Command.Find(["git", "--no-optional-locks", .. arguments], changes, where);
        var result = ChildProcess.Capture(command, Interruption.Token);
        if (result.ExitCode == 0)
            return result.Output;
        throw new GoShimException(
            $"git failed in {where}{result.Transcript}",
            "a release is built from a commit, in a git checkout that has it"
        );
    }

    private string Git(params string[] arguments) => Run([], folder, arguments);

    private void ExportSubmodules(string commit, string destination)
    {
        foreach (var entry in Run([], Top, "ls-tree", "-r", "-z", commit).Split('\0'))
        {
            if (entry.Split('\t', 2) is not [var head, var path] || head.Split(' ') is not [_, "commit", var pinned])
                continue;
            if (!Path.Exists(Path.Join(Top, path, ".git")))
                throw new GoShimException(
                    $"the submodule {path} is not checked out",
                    "run `git submodule update --init --recursive`"
                );
            new GitCheckout(Path.Join(Top, path)).Export(pinned, Path.Join(destination, path));
        }
    }
}
