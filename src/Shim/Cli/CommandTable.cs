using GoShim.Shim.Commands;
using GoShim.Shim.Commands.Automation;
using GoShim.Shim.Commands.Machine;
using GoShim.Shim.Commands.Projects;
using GoShim.Shim.Commands.Releases;
using GoShim.Shim.Commands.Toolchains;
using GoShim.Shim.Commands.Tools;

namespace GoShim.Shim.Cli;

/// <summary>Commands that the help shows under one heading.</summary>
internal sealed record CommandSection(string Heading, CommandSpec[] Commands);

/// <summary>Every command, under the heading that the help shows it with.</summary>
internal static class CommandTable
{
    public static IReadOnlyList<CommandSection> Sections { get; } =
    [
        new(
            "Toolchains",
            [
                ListCommand.Spec,
                InfoCommand.Spec,
                PickCommand.Spec,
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
        new(
            "This project",
            [
                InitCommand.Spec,
                PinCommand.Spec,
                PinCommand.Unpin,
                LockCommand.Spec,
                WhyCommand.Spec,
                WhichCommand.Spec,
                AuditCommand.Spec,
            ]
        ),
        new(
            "Tools and tasks",
            [
                ToolRunCommands.Run,
                ToolEditCommands.Add,
                ToolEditCommands.Remove,
                ToolListCommands.List,
                ToolRunCommands.Sync,
                ToolEditCommands.Upgrade,
                ToolListCommands.Search,
                ToolLinkCommands.Link,
                ToolLinkCommands.Unlink,
                ToolLinkCommands.Allow,
                TaskCommand.Spec,
                EachCommand.Spec,
                WrapperCommand.Spec,
            ]
        ),
        new(
            "Releases",
            [
                ReleaseTagCommands.Bump,
                ReleaseBuildCommand.Spec,
                ReleaseTagCommands.Notes,
                ReleasePublishCommand.Spec,
                ReleasePackageCommand.Spec,
                .. ReleaseSigningCommands.Specs,
                ReleaseVerifyCommand.Spec,
            ]
        ),
        new(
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

    /// <summary>What can follow "goshim".</summary>
    public static List<string> FirstWords => [.. Names.Select(name => name[0]).Distinct(), "--help", "--version"];

    private static IEnumerable<string[]> Names => All.Select(spec => spec.Name.Split(' '));

    /// <summary>The command whose name the words begin with.</summary>
    public static CommandSpec? Find(string[] words) =>
        All.FirstOrDefault(spec => words.AsSpan().StartsWith(spec.Name.Split(' ')));

    /// <summary>
    /// The words that can follow a group's name, such as "add" after "tool". Empty if the word is not a group.
    /// </summary>
    public static List<string> WordsAfter(string group) =>
        [.. Names.Where(name => name.Length > 1 && name[0] == group).Select(name => name[1])];
}
