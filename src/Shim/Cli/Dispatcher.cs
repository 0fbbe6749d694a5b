using GoShim.Core;
using GoShim.Core.Tracing;
using GoShim.Core.Versions;
using GoShim.Shim.Output;

namespace GoShim.Shim.Cli;

/// <summary>`goshim`: finds the command that the words name, and runs it.</summary>
internal static class Dispatcher
{
    public static int Run(string[] words, CompositionRoot parts, Terminal terminal)
    {
        switch (words)
        {
            case []:
                terminal.Tell(Help.Overview());
                return ExitCode.Usage;
            case ["--version" or "-V" or "version"]:
                terminal.Print($"goshim {CompositionRoot.Build.Version} {Platform.Current}\n");
                return ExitCode.Done;
            case ["--help" or "-h" or "help"]:
                terminal.Print(Help.Overview());
                return ExitCode.Done;
            case ["help", .. var topic]:
                return Run([.. topic, "--help"], parts, terminal);
            case [Completer.HiddenCommand, .. var typed]:
                terminal.Print(Table.Lines(new Completer(parts).Complete(typed)));
                return ExitCode.Done;
            case [var group, "--help" or "-h"] when CommandTable.WordsAfter(group).Count > 0:
                terminal.Print(Help.Group(group));
                return ExitCode.Done;
        }

        var spec = CommandTable.Find(words) ?? throw Unknown(words);
        DebugLog.Current?.Write($"command: goshim {spec.Name}");
        var arguments = Arguments.Parse(spec, words[spec.NameLength..]);
        if (!arguments.WantsHelp)
            return spec.Run(new(spec, arguments, parts, terminal));
        terminal.Print(Help.For(spec));
        return ExitCode.Done;
    }

    private static UsageException Unknown(string[] words)
    {
        var members = CommandTable.WordsAfter(words[0]);
        return members.Count > 0 ? UnknownInGroup(words, members) : UnknownWord(words[0]);
    }

    private static UsageException UnknownInGroup(string[] words, List<string> members)
    {
        var choices = $"`goshim {words[0]}` has {string.Join(", ", members)}";
        if (words is not [var group, var typed, ..])
            return new($"`goshim {words[0]}` needs a subcommand", choices);
        var command = Wording.Quote($"{group} {typed}");
        return new($"there is no command {command}", Wording.DidYouMean(typed, members) ?? choices);
    }

    private static UsageException UnknownWord(string word)
    {
        var kind = word.StartsWith('-') ? "option" : "command";
        var hint = OurWordFor(word) is { } ours
            ? $"did you mean `{ours}`?"
            : Wording.DidYouMean(word, CommandTable.FirstWords);
        return new($"there is no {kind} {Wording.Quote(word)}", hint ?? "`goshim --help` lists the commands");
    }

    /// <summary>Maps a command name from goenv, gvm, asdf, mise or rustup to goshim's name for it.</summary>
    private static string? OurWordFor(string word) =>
        word switch
        {
            "ls" or "versions" or "ls-remote" or "listall" => "list",
            "rm" or "remove" => "uninstall",
            "use" or "local" or "override" => "pin",
            "global" => "default",
            "current" or "show" => "why",
            "exec" => "run",
            "update" => "upgrade",
            "prune" or "clean" => "gc",
            _ => null,
        };
}
