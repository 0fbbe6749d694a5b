using GoShim.Core;
using GoShim.Core.Versions;
using GoShim.Shim.Output;

namespace GoShim.Shim.Cli;

/// <summary>`goshim`: finds the command that the words name, and runs it.</summary>
internal static class Dispatcher
{
    public static int Run(string[] words, Engine engine, Terminal terminal)
    {
        switch (words)
        {
            case []:
                terminal.Tell(Help.Overview());
                return ExitCode.Usage;
            case ["--version" or "-V" or "version"]:
                terminal.Print($"goshim {Invocation.Build.Version} {Platform.Current}\n");
                return ExitCode.Done;
            case ["--help" or "-h" or "help"]:
                terminal.Print(Help.Overview());
                return ExitCode.Done;
            case ["help", .. var topic]:
                return Run([.. topic, "--help"], engine, terminal);
            case [Completer.HiddenCommand, .. var typed]:
                terminal.Print(Table.Lines(new Completer(engine).Complete(typed)));
                return ExitCode.Done;
            case [var group, "--help" or "-h"] when CommandTable.WordsAfter(group).Count > 0:
                terminal.Print(Help.Group(group));
                return ExitCode.Done;
        }

        var spec = CommandTable.Find(words) ?? throw Unknown(words);
        var call = new Invocation(spec, engine, terminal);
        call.Parse(words[spec.Name.Split(' ').Length..]);
        if (!call.WantsHelp)
            return spec.Run(call);
        terminal.Print(Help.For(spec));
        return ExitCode.Done;
    }

    private static UsageException Unknown(string[] words)
    {
        if (CommandTable.WordsAfter(words[0]) is { Count: > 0 } members)
        {
            var choices = $"`goshim {words[0]}` has {string.Join(", ", members)}";
            return words is [var group, var typed, ..]
                ? new(
                    $"there is no command {Wording.Quote($"{group} {typed}")}",
                    Wording.DidYouMean(typed, members) ?? choices
                )
                : new($"`goshim {words[0]}` needs a second word", choices);
        }
        // What the same thing is called by goenv, gvm, asdf, mise and rustup.
        var known = words[0] switch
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
        return new(
            $"there is no {(words[0] is ['-', ..] ? "option" : "command")} {Wording.Quote(words[0])}",
            known is not null
                ? $"did you mean `{known}`?"
                : Wording.DidYouMean(words[0], [.. CommandTable.WordsAfter(null), "--help", "--version"])
                    ?? "`goshim --help` lists the commands"
        );
    }
}
