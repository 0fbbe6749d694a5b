using GoShim.Automation.Tasks;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Store;
using GoShim.Shim.Commands.Machine;

namespace GoShim.Shim.Cli;

/// <summary>
/// Answers the shells' completion scripts from the command table. It uses no network, and never fails.
/// </summary>
internal sealed class Completer(CompositionRoot parts)
{
    public const string HiddenCommand = "__complete";

    /// <param name="typed">
    /// The words after "goshim". The last word is the one being completed. It is prefixed with "=", because some shells
    /// drop an empty argument.
    /// </param>
    public List<string> Complete(string[] typed)
    {
        if (typed is not [.. var before, ['=', .. var unfinished]])
            return [];
        try
        {
            // Offer only plain words: some names come from a repository, and a shell inserts a completion without
            // quoting it.
            return
            [
                .. Candidates(before, unfinished)
                    .Where(word => word.StartsWith(unfinished, StringComparison.Ordinal) && word.All(IsPlain))
                    .Distinct(),
            ];
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            return [];
        }
    }

    private static bool IsPlain(char letter) =>
        char.IsLetterOrDigit(letter) || letter is '-' or '.' or '_' or ':' or '+';

    private static List<string> CommandWords(string[] before) =>
        before switch
        {
            [] => CommandTable.FirstWords,
            [var group] => CommandTable.WordsAfter(group),
            _ => [],
        };

    private IEnumerable<string> Candidates(string[] before, string unfinished)
    {
        if (before is ["help", .. var topic])
            before = topic;
        if (CommandTable.Find(before) is not { } spec)
            return CommandWords(before);

        var operands = before.Skip(spec.NameLength).Count(word => !word.StartsWith('-'));
        var isAnothersWord = before.Contains("--") || (spec.PassesThrough && operands > 0);
        var isOptionsValue = spec.Flags.Any(flag => flag.Value is not null && before[^1] == "--" + flag.Name);
        if (isAnothersWord || isOptionsValue)
            return [];
        if (unfinished.StartsWith('-'))
            return spec.OptionNames;
        return operands < spec.MostOperands ? OperandsOf(spec.Completes, isFirst: operands == 0) : [];
    }

    private IEnumerable<string> OperandsOf(Operand kind, bool isFirst) =>
        kind switch
        {
            Operand.Request => [.. Installed(), .. Links(), "stable", "oldstable", "system"],
            Operand.Installed => Installed(),
            Operand.Link => Links(),
            Operand.Setting when isFirst => Setting.All.Select(setting => setting.Key),
            Operand.Shell => ShellCommands.Shells,
            Operand.Program => ["go", "gofmt"],
            Operand.Task => TaskSpec
                .AllOf(parts.Projects.Current)
                .Where(task => !task.IsHidden)
                .Select(task => task.Name),
            Operand.Tool => parts.Toolbox.Names,
            _ => [],
        };

    private IEnumerable<string> Installed() => parts.Store.Installed().Select(toolchain => $"{toolchain.Request}");

    private IEnumerable<string> Links() => parts.State.Keys(StateTable.Links);
}
