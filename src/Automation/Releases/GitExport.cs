using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases;

/// <summary>
/// Checks a commit out into a new repository that shares the original repository's objects. `git archive` is not used,
/// because it omits files that are marked export-ignore. With a new repository, the original checkout's settings cannot
/// change the files, and `go build` can still get version information from git.
/// </summary>
internal static class GitExport
{
    public static void Make(string checkout, string commit, string destination)
    {
        var source = Path.GetFullPath(Git.Run([], checkout, "rev-parse", "--git-common-dir").TrimEnd('\n'), checkout);
        CreateBorrowingRepository(destination, source, commit);
        Git.Run(Git.Elsewhere, destination, "read-tree", "--reset", "-u", "HEAD");
        ExportSubmodules(checkout, commit, destination);
    }

    /// <summary>From Go 1.24 on, a program records its module's version from the commit's tag.</summary>
    public static void Tag(string destination, string tag) =>
        Git.Run(Git.Elsewhere, destination, "update-ref", $"refs/tags/{tag}", "HEAD");

    private static void CreateBorrowingRepository(string destination, string source, string commit)
    {
        Directory.CreateDirectory(destination);
        var objectFormat = commit.Length == 64 ? "sha256" : "sha1";
        Git.Run(Git.Elsewhere, destination, "init", "--quiet", "--template=", $"--object-format={objectFormat}");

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
            excludesFile =
            sparseCheckout = false
            symlinks = {!OperatingSystem.IsWindows()}
            [status]
            showUntrackedFiles = normal
            [lfs]
            storage = {TomlEditor.Quote(Path.Join(source, "lfs"))}

            """;
        File.AppendAllText(Path.Join(own, "config"), settings);
    }

    private static void ExportSubmodules(string top, string commit, string destination)
    {
        foreach (var entry in Git.Run([], top, "ls-tree", "-r", "-z", commit).Split('\0'))
        {
            if (entry.Split('\t', 2) is not [var head, var path] || head.Split(' ') is not [_, "commit", var pinned])
                continue;
            if (!Path.Exists(Path.Join(top, path, ".git")))
                throw new GoShimException(
                    $"the submodule {path} is not checked out",
                    "run `git submodule update --init --recursive`"
                );
            Make(Path.Join(top, path), pinned, Path.Join(destination, path));
        }
    }
}
