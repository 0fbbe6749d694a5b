using GoShim.Shim.Commands.Automation;
using GoShim.Shim.Commands.Machine;
using GoShim.Shim.Commands.Projects;
using GoShim.Shim.Commands.Releases;
using GoShim.Shim.Commands.Toolchains;

namespace GoShim.Shim.Cli;

/// <summary>Every command, under the heading that the help shows it with.</summary>
internal static class CommandTable
{
    public static IReadOnlyList<(string Heading, CommandSpec[] Commands)> Sections { get; } =
    [
        (
            "Toolchains",
            [
                ListCommand.Spec,
                InstallCommand.Spec,
                UninstallCommand.Spec,
                DefaultCommand.Spec,
                UpgradeCommand.Spec,
                RunCommand.Spec,
                .. LinkCommands.Specs,
                VerifyCommand.Spec,
                GcCommand.Spec,
                MirrorCommand.Spec,
            ]
        ),
        ("This project", [PinCommand.Spec, LockCommand.Spec, WhyCommand.Spec, WhichCommand.Spec, AuditCommand.Spec]),
        ("Tools and tasks", [.. ToolCommands.Specs, TaskCommand.Spec, EachCommand.Spec, WrapperCommand.Spec]),
        ("Releases", [ReleaseBuildCommand.Spec, .. ReleaseFileCommands.Specs]),
        (
            "goshim itself",
            [
                DoctorCommand.Spec,
                .. ConfigCommands.Specs,
                .. ShellCommands.Specs,
                .. SetupCommands.Specs,
                SelfUpdateCommand.Spec,
            ]
        ),
    ];

    public static IEnumerable<CommandSpec> All => Sections.SelectMany(section => section.Commands);

    public static CommandSpec? Find(ReadOnlySpan<string> words)
    {
        var (one, two) = (
            words is [var first, ..] ? first : "",
            words is [var group, var second, ..] ? $"{group} {second}" : ""
        );
        return one.Contains(' ') ? null : All.FirstOrDefault(spec => spec.Name == one || spec.Name == two);
    }

    /// <summary>The words that can follow a group's name, or with no group, the first words.</summary>
    public static List<string> WordsAfter(string? group) =>
        [
            .. All.Select(spec => spec.Name.Split(' '))
                .Where(name => group is null || (name.Length > 1 && name[0] == group))
                .Select(name => name[group is null ? 0 : 1])
                .Distinct(),
        ];
}
