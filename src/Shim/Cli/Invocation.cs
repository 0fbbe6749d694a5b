using System.Text.Json.Nodes;
using GoShim.Automation.Jobs;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Text;
using GoShim.Core.Versions;
using GoShim.Shim.Output;

namespace GoShim.Shim.Cli;

/// <summary>
/// One call of a command: its parsed arguments, goshim's components, and methods to print the result.
/// </summary>
internal sealed class Invocation(CommandSpec spec, Arguments arguments, CompositionRoot parts, Terminal terminal)
{
    public CompositionRoot Parts => parts;
    public Project Project => parts.Projects.Current;
    public JobRunner Runner => new(parts.JobConsole, Jobs);
    public Terminal Terminal => terminal;
    public List<string> Operands => arguments.Operands;

    /// <summary>The words after "--", for a command that runs another command.</summary>
    public string[] Rest => arguments.Rest;

    /// <summary>For work on several items. A failed item is reported at once, and makes the exit code 1.</summary>
    public Batch Batch { get; } = new(terminal.Error);

    /// <summary>The exit code of a command that ran to its end.</summary>
    public int Outcome => Batch.HasFailed ? ExitCode.Failed : ExitCode.Done;

    public int Jobs
    {
        get
        {
            if (Value(Flag.Jobs) is not { } text)
                return Environment.ProcessorCount;
            if (int.TryParse(text, out var jobs) && jobs > 0)
                return jobs;
            throw Misuse($"--jobs needs a number above 0, not {Wording.Quote(text)}");
        }
    }

    public bool Has(Flag flag) => Values(flag).Count > 0;

    public IReadOnlyList<string> Values(Flag flag) => arguments.Values(flag);

    public string? Value(Flag flag) => Values(flag) is [.., var last] ? last : null;

    public SemanticVersion? VersionValue(Flag flag)
    {
        if (Value(flag) is not { } text)
            return null;
        return SemanticVersion.TryParse(text)
            ?? throw Misuse(
                $"{Wording.Quote(text)} is not a version",
                "write MAJOR.MINOR.PATCH, as in 1.2.3 or 1.2.3-rc.1"
            );
    }

    public string FullPath(string path)
    {
        if (path == "")
            throw Misuse("a path cannot be empty");
        var full = Path.IsPathRooted(path)
            ? path
            : Path.Join(parts.TrackedEnvironment.WorkingFolder ?? Project.Start, path);
        return NativeText.RequireUnicode(Paths.Clean(full));
    }

    public string? PathValue(Flag flag) => Value(flag) is { } path ? FullPath(path) : null;

    public Request RequestOf(string text) =>
        Request.TryParse(text)
        ?? throw Misuse($"{Wording.Quote(text)} is not a Go version or a toolchain name", Request.Spellings);

    public UsageException Misuse(string problem, string? hint = null) => spec.Misuse(problem, hint);

    public int Print(string line)
    {
        terminal.Print(line + "\n");
        return Outcome;
    }

    /// <summary>Prints the result in whichever form was asked for.</summary>
    /// <returns>The exit code.</returns>
    public int Report<T>(T result, Func<T, JsonNode> toJson, Func<T, string> toText)
    {
        if (Has(Flag.Json))
            terminal.Print(toJson(result));
        else
            terminal.Print(toText(result));
        return Outcome;
    }

    /// <summary>
    /// Like <see cref="Report"/>, for a list. The JSON form is an array with one element for each item.
    /// </summary>
    public int ReportList<T>(List<T> items, Func<T, JsonNode> toJson, Func<List<T>, string> toText) =>
        Report(items, all => JsonWriting.Array(all, toJson), toText);
}
