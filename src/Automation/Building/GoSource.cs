using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Store;

namespace GoShim.Automation.Building;

/// <summary>A git repository of Go's source, and a branch, tag or commit of it.</summary>
public sealed record GoSource(string Url, string Ref)
{
    public const string MainBranch = "HEAD";

    /// <summary>The address as a build records it, which for an http(s) URL is as a message shows it.</summary>
    public string Recorded { get; init; } = Address.TryParse(Url) is { IsLocal: false } address ? $"{address}" : Url;

    private string Shown => Address.Redact(Recorded);

    public bool IsLocal => Path.IsPathFullyQualified(Url) || Url.StartsWith("file://", StringComparison.Ordinal);

    /// <summary>
    /// Finds the commit that the ref points to now. A repository does not list commits, so a ref that is a commit hash
    /// is used as it was written.
    /// </summary>
    internal SourceBuild Resolve(string folder)
    {
        string[] names =
            Ref == MainBranch ? [Ref] : [$"refs/heads/{Ref}", $"refs/tags/{Ref}^{{}}", $"refs/tags/{Ref}", Ref];
        var lines = Run(folder, ["ls-remote", "--", Url, .. names])
            .Split('\n', StringSplitOptions.TrimEntries)
            .Select(line => line.Split('\t'))
            .ToList();
        var matches = names.Select(name => lines.Find(line => line[^1] == name));
        var best = matches.FirstOrDefault(line => line is not null);
        if (best is [var commit, var found])
            return new(Recorded, Ref, IsBranch: !found.StartsWith("refs/tags/", StringComparison.Ordinal), commit);
        if (Ref.Length >= 7 && Ref.All(char.IsAsciiHexDigit))
            return new(Recorded, Ref, IsBranch: false, Ref.ToLowerInvariant());
        throw new GoShimException(
            $"{Shown} has no branch or tag {Wording.Quote(Ref)}",
            "give --ref a branch, a tag or a commit"
        );
    }

    /// <returns>The full hash of the commit that was checked out.</returns>
    internal string CheckOut(SourceBuild build, string folder)
    {
        Run(folder, "init", "--quiet", "--template=");
        var isBareCommit = !build.IsBranch && Ref.StartsWith(build.Commit, StringComparison.OrdinalIgnoreCase);
        var shallow = Git.Try(Git.Elsewhere, folder, "fetch", "--quiet", "--depth=1", "--", Url, Ref);
        // An abbreviated hash, or a commit that the server will not send on its own, needs the whole history.
        var needsHistory = shallow.ExitCode != 0 && isBareCommit;
        if (needsHistory)
            Run(folder, "fetch", "--quiet", "--", Url, "+refs/heads/*:refs/remotes/origin/*");
        else
            Require(shallow);
        Run(folder, "-c", "core.autocrlf=false", "checkout", "--quiet", "--detach", needsHistory ? Ref : "FETCH_HEAD");
        return Run(folder, "rev-parse", "HEAD").Trim();
    }

    private string Run(string folder, params string[] arguments) => Require(Git.Try(Git.Elsewhere, folder, arguments));

    private string Require(ChildResult result) =>
        result.ExitCode == 0
            ? result.Output
            : throw new GoShimException(
                $"cannot get {Ref} of {Shown}{Address.RedactWithin(result.Transcript.Replace(Url, Shown), Url)}",
                "check the repository, the ref and your network"
            );
}
