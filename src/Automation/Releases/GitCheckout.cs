using GoShim.Core;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

public sealed record GitCommit(string Hash, DateTimeOffset Time)
{
    public string Date => $"{Time.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss'Z'}";

    public string ShortHash => Hash[..7];
}

public sealed record VersionTag(string Name, SemanticVersion Version);

/// <summary>The repository that a release comes from, seen from its module's folder.</summary>
public sealed class GitCheckout(string folder)
{
    public string Folder => folder;

    /// <summary>The path from the repository's top to the folder, with a slash at the end; empty at the top.</summary>
    public string Prefix => field ??= Run("rev-parse", "--show-prefix").TrimEnd('\n');

    /// <summary>
    /// The prefix of this module's tags. By Go's convention, a module in a subfolder is tagged PREFIX/vX.Y.Z. A module
    /// that has no such tag uses the plain vX.Y.Z tags, if the repository has any.
    /// </summary>
    public string TagPrefix => field ??= SharesPlainTags() ? "" : Prefix;

    public string Top => field ??= Run("rev-parse", "--show-toplevel").TrimEnd('\n');

    /// <summary>`origin`, or else the first remote. Null if there is none.</summary>
    public string? RemoteName => Lines("remote").OrderBy(name => name != "origin").FirstOrDefault();

    /// <summary>The web address of that remote. Null if there is none, or it is a local path.</summary>
    public Repository? Remote =>
        RemoteName is { } name
            ? Repository.TryParse(Git.Try([], folder, "config", $"remote.{name}.url").Output.Trim())
            : null;

    /// <summary>False if HEAD is detached, as after checking out a tag.</summary>
    public bool IsOnBranch => Lines("rev-parse", "--abbrev-ref", "HEAD") is not ["HEAD"];

    public GitCommit Commit(string revision)
    {
        var answer = Run("show", "--no-patch", "--no-show-signature", "--format=%H %ct", revision + "^{commit}", "--");
        if (answer.Trim().Split(' ') is not [var hash, var seconds])
            throw new GoShimException($"git does not know the commit {revision}", "fetch it first");
        return new(hash, DateTimeOffset.FromUnixTimeSeconds(long.Parse(seconds)));
    }

    /// <summary>The version tags of one commit, highest first.</summary>
    public List<VersionTag> TagsAt(string revision) => Tags("--points-at", revision);

    /// <summary>The version tags of the commit and of its ancestors, highest first.</summary>
    public List<VersionTag> TagsUpTo(string revision) => Tags("--merged", revision);

    public VersionTag? TagOf(SemanticVersion version) => Tags().Find(tag => tag.Version == version);

    /// <summary>The subject and the body of each commit except merges, oldest first.</summary>
    /// <param name="after">The tag to start after; null for the whole history.</param>
    public List<CommitMessage> Log(string? after, string upTo)
    {
        var range = after is null ? upTo : $"refs/tags/{after}..{upTo}";
        string[] within = Prefix == "" ? [] : ["."];
        var log = Run([
            "log",
            "--no-merges",
            "--reverse",
            "--no-show-signature",
            "-z",
            "--format=%H%n%s%n%b",
            range,
            "--",
            .. within,
        ]);
        var entries = log.Split('\0', StringSplitOptions.RemoveEmptyEntries).Select(entry => entry.Split('\n', 3));
        return [.. entries.Select(lines => new CommitMessage(lines[0], lines[1], lines[2]))];
    }

    /// <returns>Null if the commit has no such file in this folder.</returns>
    public string? FileAt(string revision, string name) =>
        Git.Try([], folder, "show", $"{revision}:./{name}") is { ExitCode: 0 } result ? result.Output : null;

    public void Annotate(string tag)
    {
        var result = Git.Try([], folder, "tag", "--annotate", "--message", tag, tag);
        if (result.ExitCode != 0)
            throw new GoShimException($"git cannot make the tag {tag}{result.Transcript}", "fix that, and run again");
    }

    /// <summary>
    /// Describes the changed files, and the untracked source files (.go, .mod, .work, .toml and .lock). Any other
    /// untracked file, such as the output of an earlier build, is not part of the source.
    /// </summary>
    /// <returns>Null if there are none; otherwise a phrase such as "main.go is not committed".</returns>
    public string? DescribeUncommitted()
    {
        List<string> paths = [];
        var status = Run("status", "--porcelain", "--untracked-files=all");
        foreach (var line in status.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            var isTracked = line[0] != '?';
            var isSource = Path.GetExtension(line.TrimEnd('"')) is ".go" or ".mod" or ".work" or ".toml" or ".lock";
            if (isTracked || isSource)
                paths.Add(line[3..]);
        }
        return paths switch
        {
            [] => null,
            [var only] => $"{only} is not committed",
            _ => $"{paths[0]} and {paths.Count - 1} more are not committed",
        };
    }

    private bool SharesPlainTags()
    {
        var names = Prefix == "" ? [] : Lines("tag", "--list");
        return VersionsAmong(names, Prefix).Count == 0 && VersionsAmong(names, prefix: "").Count > 0;
    }

    private List<VersionTag> Tags(params string[] filter) =>
        VersionsAmong(Lines(["tag", "--list", .. filter]), TagPrefix);

    private static List<VersionTag> VersionsAmong(string[] names, string prefix)
    {
        List<VersionTag> tags = [];
        foreach (var name in names.Where(name => name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            if (SemanticVersion.TryParse(name[prefix.Length..]) is { } version)
                tags.Add(new(name, version));
        }
        return [.. tags.OrderByDescending(tag => tag.Version)];
    }

    private string[] Lines(params string[] arguments) =>
        Run(arguments).Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private string Run(params string[] arguments) => Git.Run([], folder, arguments);
}

public sealed record CommitMessage(string Hash, string Subject, string Body);
