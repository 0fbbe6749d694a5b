using GoShim.Core.Files;

namespace GoShim.Core.Processes;

/// <summary>Runs git, and returns its output.</summary>
public static class Git
{
    /// <summary>
    /// Unsets the variables that a git hook exports. They would make git work on the user's own repository, and not on
    /// the one in the given folder.
    /// </summary>
    public static readonly VariableChange[] Elsewhere =
    [
        new("GIT_DIR", null),
        new("GIT_WORK_TREE", null),
        new("GIT_INDEX_FILE", null),
    ];

    public static ChildResult Try(IReadOnlyList<VariableChange> changes, string where, params string[] arguments) =>
        ChildProcess.Capture(
            Command.Find(["git", "--no-optional-locks", "-c", "core.fsmonitor=false", .. arguments], changes, where),
            Interruption.Token
        );

    /// <summary>True if the file is in a repository that does not ignore it.</summary>
    public static bool WouldAdd(string path)
    {
        const int NotIgnored = 1;
        var folder = Path.GetDirectoryName(path)!;
        if (!Paths.Upwards(folder).Any(above => Path.Exists(Path.Join(above, ".git"))))
            return false;
        var hasGit = Command.FindOnPath("git", Environment.GetEnvironmentVariable("PATH")).Any();
        return !hasGit || Try([], folder, "check-ignore", "--quiet", "--", path).ExitCode == NotIgnored;
    }

    /// <summary>
    /// Has git ignore a file that is about to be made in a repository. The rule goes into the repository's own
    /// info/exclude, so no tracked file changes.
    /// </summary>
    /// <returns>False if git would still add the file.</returns>
    public static bool TryIgnore(string path)
    {
        var folder = Path.GetDirectoryName(path)!;
        if (!WouldAdd(path))
            return true;
        var asked = GoShimException.IgnoringErrors(() =>
            Try([], folder, "rev-parse", "--show-prefix", "--git-path", "info/exclude")
        );
        if (
            asked is not { ExitCode: 0 }
            || asked.Output.Split('\n') is not [var prefix, var list, ""]
            || path.Contains('\n')
        )
            return false;
        var literal = string.Concat(
            $"{prefix}{Path.GetFileName(path)}".Select(letter =>
                @"\*?[ ".Contains(letter) ? $"\\{letter}" : $"{letter}"
            )
        );
        var excludes = Path.GetFullPath(list, FileReader.RealPath(folder) ?? folder);
        Directory.CreateDirectory(Path.GetDirectoryName(excludes)!);
        File.AppendAllText(excludes, $"\n/{literal}\n");
        return !WouldAdd(path);
    }

    public static string Run(IReadOnlyList<VariableChange> changes, string where, params string[] arguments)
    {
        var result = Try(changes, where, arguments);
        if (result.ExitCode == 0)
            return result.Output;
        throw new GoShimException(
            $"git failed in {where}{result.Transcript}",
            "a release is built from a commit, in a git checkout that has it"
        );
    }
}
