using GoShim.Shim.Output;

namespace GoShim.Shim.Cli;

/// <summary>The text of --help.</summary>
internal static class Help
{
    private const string Common = """
        Most people need only:
            goshim init         set up a project
            goshim pin 1.27     choose its Go
            goshim why          see which Go runs here, and what decided
            goshim upgrade      install the newest patches
            goshim task test    run one of the project's tasks
            goshim doctor       find out what is wrong

        """;

    private const string AboutRequest = "REQUEST is a Go version, such as 1.27 or 1.27.5, or a name, such as stable.\n";

    public static string Overview()
    {
        var width = CommandTable.All.Max(spec => spec.Name.Length);
        var sections = CommandTable.Sections.Select(section =>
            $"{section.Heading}:\n{Summaries(section.Commands, width)}\n"
        );
        return "goshim runs each Go project with the toolchain that it asks for. On PATH it is `go` and `gofmt`;\n"
            + "`go +1.27 test` chooses a toolchain for one call.\n\n"
            + $"Usage: goshim COMMAND [OPTIONS]\n\n{Common}\n{string.Concat(sections)}"
            + "`goshim COMMAND --help` shows a command's options and an example. "
            + "`goshim --version` shows the version.\n";
    }

    public static string Group(string group)
    {
        var members = CommandTable.All.Where(spec => spec.Name.StartsWith(group + " ", StringComparison.Ordinal));
        return $"Usage: goshim {group} COMMAND [OPTIONS]\n\n{Summaries(members, nameWidth: 0)}";
    }

    public static string For(CommandSpec spec)
    {
        var options = Table.Of(spec.Flags, flag => [$"--{flag.Name} {flag.Value}".TrimEnd(), flag.Help], "  ");
        var optionsBlock = options == "" ? "" : "\n" + options;
        var details = spec.Details?.Invoke() ?? (spec.Operands.Contains("REQUEST") ? AboutRequest : null);
        var detailsBlock = details is null ? "" : "\n" + details;
        return $"{spec.Summary}.\n\nUsage: {spec.Usage}\n{optionsBlock}{detailsBlock}\n"
            + $"Example: goshim {spec.Example}\n";
    }

    private static string Summaries(IEnumerable<CommandSpec> commands, int nameWidth) =>
        Table.Of(commands, spec => [spec.Name.PadRight(nameWidth), spec.Summary], "  ");
}
