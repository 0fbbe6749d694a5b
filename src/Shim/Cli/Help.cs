using GoShim.Shim.Output;

namespace GoShim.Shim.Cli;

/// <summary>The text of --help.</summary>
internal static class Help
{
    public static string Overview()
    {
        var width = CommandTable.All.Max(spec => spec.Name.Length);
        var sections = CommandTable.Sections.Select(section =>
            $"{section.Heading}:\n{Table.Of(section.Commands.Select(spec => new[] { spec.Name.PadRight(width), spec.Summary }), "  ")}\n"
        );
        return "goshim runs each Go project with the toolchain that it asks for. On PATH it is `go` and `gofmt`;\n"
            + "`go +1.23 test` chooses a toolchain for one call.\n\n"
            + $"Usage: goshim COMMAND [OPTIONS]\n\n{string.Concat(sections)}"
            + "`goshim COMMAND --help` shows a command's options and an example. `goshim --version` shows the version.\n";
    }

    public static string Group(string group) =>
        $"Usage: goshim {group} COMMAND [OPTIONS]\n\n"
        + Table.Of(
            CommandTable
                .All.Where(spec => spec.Name.StartsWith(group + " ", StringComparison.Ordinal))
                .Select(spec => new[] { spec.Name, spec.Summary }),
            "  "
        );

    public static string For(CommandSpec spec)
    {
        var options = Table.Of(
            spec.Flags.Select(flag => new[] { $"--{flag.Name} {flag.Value}".TrimEnd(), flag.Help }),
            "  "
        );
        return $"{spec.Summary}.\n\nUsage: {spec.Usage}\n{(options == "" ? "" : "\n" + options)}\nExample: goshim {spec.Example}\n";
    }
}
