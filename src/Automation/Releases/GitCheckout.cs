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

    public GitCommit Commit(string revision) =>
        Git("show", "--no-patch", "--no-show-signature", "--format=%H %ct", revision + "^{commit}", "--")
            .Trim()
            .Split(' ')
            is [var hash, var seconds]
            ? new(hash, DateTimeOffset.FromUnixTimeSeconds(long.Parse(seconds)))
            : throw new GoShimException($"git does not know the commit {revision}", "fetch it first");

    /// <summary>
    /// The highest version among HEAD's tags. A module below the top is tagged PREFIX/vX.Y.Z, as Go has it, or shares
    /// the plain tags.
    /// </summary>
    public SemanticVersion? TaggedVersion()
    {
        var (tags, prefix) = (Git("tag", "--points-at", "HEAD").Split('\n', StringSplitOptions.TrimEntries), Prefix);
        return tags.Where(tag => tag.StartsWith(prefix, StringComparison.Ordinal))
            .Select(tag => SemanticVersion.TryParse(tag[prefix.Length..]))
            .Max()
            ?? tags.Select(SemanticVersion.TryParse).Max();
    }

    /// <summary>
    /// Changed files, and Go files that were never added. Any other untracked file, such as an earlier output, is no
    /// part of the source.
    /// </summary>
    public List<string> Uncommitted() =>
        [
            .. Git("status", "--porcelain", "--untracked-files=all")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Where(line =>
                    line[0] != '?'
                    || Path.GetExtension(line.TrimEnd('"')) is ".go" or ".mod" or ".work" or ".toml" or ".lock"
                )
                .Select(line => line[3..]),
        ];

    /// <summary>
    /// Checks the commit out in a new repository that borrows this one's objects. `git archive` would leave out what is
    /// marked export-ignore; this way none of the checkout's own settings reach the bytes, and a task can still ask git
    /// what it changed.
    /// </summary>
    public void Export(string commit, string destination)
    {
        var (source, own) = (
            Path.GetFullPath(Git("rev-parse", "--git-common-dir").TrimEnd('\n'), folder),
            Path.Join(destination, ".git")
        );
        void InExport(params string[] arguments) =>
            Run(
                [new("GIT_DIR", null), new("GIT_WORK_TREE", null), new("GIT_INDEX_FILE", null)],
                destination,
                arguments
            );
        Directory.CreateDirectory(destination);
        InExport("init", "--quiet", "--template=", $"--object-format={(commit.Length == 64 ? "sha256" : "sha1")}");
        AtomicFile.WriteText(Path.Join(own, "objects", "info", "alternates"), Path.Join(source, "objects") + "\n");
        File.WriteAllText(Path.Join(own, "HEAD"), commit + "\n");
        if (File.Exists(Path.Join(source, "shallow")))
            File.Copy(Path.Join(source, "shallow"), Path.Join(own, "shallow"));
        File.AppendAllText(
            Path.Join(own, "config"),
            $"[core]\nautocrlf = false\neol = lf\nattributesFile =\nsparseCheckout = false\nsymlinks = {!OperatingSystem.IsWindows()}\n[lfs]\nstorage = {TomlEditor.Quote(Path.Join(source, "lfs"))}\n"
        );
        InExport("read-tree", "--reset", "-u", "HEAD");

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

    private string Git(params string[] arguments) => Run([], folder, arguments);

    private static string Run(IReadOnlyList<VariableChange> changes, string where, params string[] arguments)
    {
        var result = ChildProcess.Capture(
            Command.Find(["git", "--no-optional-locks", .. arguments], changes, where),
            Interruption.Token
        );
        return result.ExitCode == 0
            ? result.Output
            : throw new GoShimException(
                $"git failed in {where}{result.Transcript}",
                "a release is built from a commit, in a git checkout that has it"
            );
    }
}
