using GoShim.Core;

namespace GoShim.Shim.Cli;

internal static class ExitCode
{
    public const int Done = 0,
        Failed = 1,
        Usage = 2;
}

internal sealed class UsageException(string message, string? hint) : GoShimException(message, hint);

/// <summary>What a command's operands are, so that a shell can complete them.</summary>
internal enum Operand
{
    Other,
    Request,
    Installed,
    Link,
    Setting,
    Shell,
    Program,
    Task,
    Tool,
}

/// <summary>An option. <paramref name="Value"/> names its value in the help; null makes it a switch.</summary>
internal sealed record Flag(string Name, string Help, string? Value = null)
{
    public static Flag Json { get; } = new("json", "Print the result as JSON");
    public static Flag DryRun { get; } = new("dry-run", "Show what would be done, without doing it");
    public static Flag Recursive { get; } =
        new("recursive", "Cover every module below this folder, in any number of repositories");
    public static Flag Jobs { get; } = new("jobs", "Run at most N at once (default: one for each processor)", "N");
}

/// <summary>
/// One row of the command table. The parser, the help, the completions and the reference page are all generated from
/// that table.
/// </summary>
/// <param name="Name">One word, or a group and a word.</param>
/// <param name="Operands">
/// As the usage line shows them: [optional], REPEATED..., and "-- " before another command's words.
/// </param>
/// <param name="Summary">One line.</param>
/// <param name="Example">One call, without "goshim".</param>
/// <param name="Run">Returns the exit code.</param>
internal sealed record CommandSpec(
    string Name,
    string Operands,
    string Summary,
    string Example,
    Func<Invocation, int> Run
)
{
    public IReadOnlyList<Flag> Flags { get; init; } = [];
    public Operand Completes { get; init; }

    /// <summary>Gives further lines of help, which follow the options.</summary>
    public Func<string>? Details { get; init; }

    /// <summary>Everything from the first operand on belongs to another program.</summary>
    public bool PassesThrough { get; init; }

    public bool TakesCommand => Operands.Contains("-- ", StringComparison.Ordinal);

    public bool NeedsCommand => Operands.EndsWith("-- COMMAND...", StringComparison.Ordinal);

    /// <summary>The number of words in the command's name.</summary>
    public int NameLength => Name.Split(' ').Length;

    public IEnumerable<string> OptionNames => Flags.Select(flag => "--" + flag.Name).Append("--help");

    public int FewestOperands => OwnOperands.Count(word => word[0] != '[');

    public int MostOperands =>
        OwnOperands.Any(word => word.Contains("...", StringComparison.Ordinal)) ? int.MaxValue : OwnOperands.Length;

    public string Usage => $"goshim {Name}{(Flags.Count > 0 ? " [OPTIONS]" : "")} {Operands}".TrimEnd();

    private string[] OwnOperands =>
        Operands.Split("-- ")[0].TrimEnd('[').Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public UsageException Misuse(string problem, string? hint = null) => new(problem, hint ?? $"usage: {Usage}");
}
