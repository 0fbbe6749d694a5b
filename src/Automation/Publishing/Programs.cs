using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;

namespace GoShim.Automation.Publishing;

/// <summary>
/// Runs the external programs that some destinations need, such as npm and git. <see cref="Scratch"/> lets them run
/// away from the repository's own settings files.
/// </summary>
internal sealed class Programs(IReadOnlyList<string> tokenNames, TrackedEnvironment environment) : IDisposable
{
    private readonly Lazy<string> scratch = new(() => Directory.CreateTempSubdirectory("goshim-publish-").FullName);

    /// <summary>An empty folder, which is deleted at the end.</summary>
    public string Scratch => scratch.Value;

    /// <summary>True if a program can ask the user for a password or a one-time code.</summary>
    public static bool CanAsk =>
        OperatingSystem.IsWindows() ? !Console.IsInputRedirected : Libc.IsTerminal(0) && Libc.IsTerminal(1);

    public bool Has(string name) => Command.FindOnPath(name, environment.Variable("PATH")).Any();

    /// <summary>The environment changes that hide all token variables from a program, except the given ones.</summary>
    public List<VariableChange> KeepingOnly(params string[] own) =>
        [.. tokenNames.Except(own).Select(name => new VariableChange(name, null))];

    /// <summary>Runs the command and captures its output, with the tokens masked.</summary>
    public ChildResult Capture(Command command)
    {
        var result = ChildProcess.Capture(command, Interruption.Token);
        return result with { Output = WithoutTokens(result.Output), Errors = WithoutTokens(result.Errors) };
    }

    /// <summary>
    /// At a terminal, the command uses the terminal directly. Otherwise its output is captured, and is shown on stderr
    /// only if the command fails.
    /// </summary>
    /// <param name="advice">The likely fix for a failure, if one is known.</param>
    public void Run(Command command, string doing, string? advice = null)
    {
        var result = CanAsk ? new(ChildProcess.Run(command, Interruption.Token), "", "") : Capture(command);
        if (result.ExitCode != 0)
            throw Failure(command, result, doing, advice);
    }

    public static GoShimException Failure(Command command, ChildResult result, string doing, string? advice) =>
        new(
            $"{Path.GetFileName(command.Program)} failed with exit code {result.ExitCode} while {doing}"
                + result.Transcript,
            $"{advice ?? "fix what it reports"}; what was sent is kept, and is not sent twice"
        );

    public void Dispose()
    {
        if (scratch.IsValueCreated)
            FileMoves.TryDelete(scratch.Value);
    }

    private string WithoutTokens(string text)
    {
        const int ShortestToken = 6;
        var tokens = tokenNames
            .Select(name => environment.Variable(name)?.Trim())
            .Where(token => token?.Length >= ShortestToken);
        return tokens.Aggregate(text, (rest, token) => rest.Replace(token!, "***"));
    }
}
