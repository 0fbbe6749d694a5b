using GoShim.Core.Processes;

namespace GoShim.Core.Network;

/// <summary>
/// A custom command in GOAUTH. It runs before the first request, and again, with the URL as an argument, each time a
/// server refuses a request.
/// </summary>
internal sealed class CommandAuthMethod(List<string> words) : IAuthMethod
{
    private readonly Dictionary<string, Grant> grants = [];
    private bool hasRun;

    public string? Trouble { get; private set; }

    public IEnumerable<Grant> GrantsFor(Uri url)
    {
        if (!hasRun)
            Run([], input: "");
        return grants.Values.Where(grant => !grant.Credential.IsEmpty && grant.Covers(url));
    }

    public void Renew(Uri url, HttpResponseMessage refusal)
    {
        var headers = refusal.Headers.Concat(refusal.Content.Headers);
        var lines = headers.Select(header => $"{header.Key}: {string.Join(", ", header.Value)}\n");
        var status = $"HTTP/{refusal.Version} {(int)refusal.StatusCode} {refusal.ReasonPhrase}\n";
        Run([url.AbsoluteUri], $"{status}{string.Concat(lines)}\n");
    }

    /// <summary>Reads groups of: lines of URLs, a blank line, lines of headers, a blank line.</summary>
    /// <returns>Null if the output is not in that format.</returns>
    private static List<Grant>? Parse(string output)
    {
        var lines = new Queue<string>(output.Replace("\r\n", "\n").Split('\n').SkipLast(1));
        List<Grant> found = [];
        while (lines.Count > 0)
        {
            if (Paragraph(lines) is not { } urls || Paragraph(lines) is not { } headerLines)
                return null;
            var headers = headerLines.Select(HeaderOf).OfType<Header>().ToList();
            var areAllUrls = urls.TrueForAll(url => url.Contains("://", StringComparison.Ordinal));
            if (!areAllUrls || headers.Count < headerLines.Count)
                return null;
            found.AddRange(urls.Select(url => Grant.ForUrl(url, new(headers))));
        }
        return output == "" || output.EndsWith('\n') ? found : null;
    }

    /// <returns>The lines before the next blank line, or null if no blank line follows.</returns>
    private static List<string>? Paragraph(Queue<string> lines)
    {
        List<string> paragraph = [];
        while (lines.TryDequeue(out var line))
        {
            if (line == "")
                return paragraph;
            paragraph.Add(line);
        }
        return null;
    }

    private static Header? HeaderOf(string line)
    {
        var isPlain = line.All(letter => letter is '\t' or (>= ' ' and not '\x7f'));
        return isPlain && line.Split(": ", 2) is [var name, var value] ? new(name, value.Trim()) : null;
    }

    private void Run(string[] more, string input)
    {
        hasRun = true;
        var name = $"GOAUTH's command {Path.GetFileName(words[0])}";
        try
        {
            var command = Command.Find([.. words, .. more], GoAuth.NoDownloads) with { Input = input };
            var result = ChildProcess.Capture(command, Interruption.Token);
            // The command's stdout holds credentials, so only its stderr is shown.
            if (result.ExitCode != 0)
                Trouble = $"{name} exited with {result.ExitCode}{(result with { Output = "" }).Transcript}";
            else if (Parse(result.Output) is not { } found)
                Trouble = $"{name} printed something other than URLs and headers, as `go help goauth` has them";
            else
                found.ForEach(grant => grants[grant.Prefix] = grant);
        }
        catch (GoShimException failure)
        {
            Trouble = $"{name}: {failure.Message}";
        }
    }
}
