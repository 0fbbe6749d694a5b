using System.Net;
using GoShim.Core.Processes;

namespace GoShim.Core.Network;

/// <summary>
/// The `git FOLDER` entry of GOAUTH. It asks git's credential helpers, but only after a server refuses a request. They
/// run in that folder and never in the project, because the project's git configuration could name any program as a
/// helper.
/// </summary>
internal sealed class GitAuthMethod(string folder) : IAuthMethod
{
    private readonly List<Grant> grants = [];

    /// <summary>
    /// The last output of `git credential fill`, kept until git is told whether that credential worked.
    /// </summary>
    private string? untested;

    public string? Trouble { get; private set; }

    public IEnumerable<Grant> GrantsFor(Uri url) => grants.Where(grant => grant.Covers(url));

    public void Renew(Uri url, HttpResponseMessage refusal)
    {
        if (Git("fill", $"url={url.AbsoluteUri}\n") is not { } answer)
            return;
        var lines = answer.ReplaceLineEndings("\n").Split('\n').Select(line => line.Split('=', 2)).ToList();
        string Field(string name) => lines.Find(line => line[0] == name)?[^1] ?? "";

        var credential = Credential.Basic($"{Field("username")}:{Field("password")}");
        var grant = Grant.ForUrl($"{Field("host")}/{Field("path")}", credential);
        if (!grant.Covers(url))
            return;
        grants.Insert(0, grant);
        untested = answer;
    }

    public void Conclude(HttpStatusCode status)
    {
        if (untested is not null && status is HttpStatusCode.OK or HttpStatusCode.Unauthorized)
            Git(status == HttpStatusCode.OK ? "approve" : "reject", untested);
        untested = null;
    }

    /// <returns>The stdout of `git credential`, or null if it failed.</returns>
    private string? Git(string action, string input)
    {
        try
        {
            // An editor may be waiting for this `go`, so git must not stop to ask at a terminal.
            VariableChange[] changes =
            [
                .. GoAuth.NoDownloads,
                new("GIT_TERMINAL_PROMPT", Environment.GetEnvironmentVariable("GIT_TERMINAL_PROMPT") ?? "0"),
            ];
            var command = Command.Find(["git", "credential", action], changes, folder) with { Input = input };
            var result = ChildProcess.Capture(command, Interruption.Token);
            if (result.ExitCode == 0)
                return result.Output;
            Trouble = $"`git credential {action}` failed{(result with { Output = "" }).Transcript}";
        }
        catch (GoShimException failure)
        {
            Trouble = $"GOAUTH: {failure.Message}";
        }
        return null;
    }
}
