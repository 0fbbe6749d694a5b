using GoShim.Core;
using GoShim.Core.Store;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Toolchains;

internal static class LinkCommands
{
    public static CommandSpec[] Specs =>
        [
            new(
                "link",
                "NAME DIR",
                "Give a name to a Go that goshim did not install, so that `go +NAME` runs it",
                "link tip ~/src/go",
                Link
            ),
            new("unlink", "NAME", "Forget a linked Go; its files are kept", "unlink tip", Unlink)
            {
                Completes = Operand.Link,
            },
        ];

    private static int Link(Invocation call)
    {
        var name = call.Operands[0];
        var folder = call.FullPath(call.Operands[1]);
        if (!ToolchainLinks.IsName(name))
            throw call.Misuse(
                $"{Wording.Quote(name)} cannot be a link's name",
                "start with a letter, and avoid versions and the words stable, latest, oldstable and system"
            );
        var toolchain = call.Parts.ToolchainLinks.Add(name, folder);
        return call.Print($"linked {name} to {toolchain.Root}");
    }

    private static int Unlink(Invocation call)
    {
        var name = call.Operands[0];
        var removal = call.Parts.ToolchainLinks.Remove(name);
        call.Print($"unlinked {name}; {removal.Folder} is untouched");
        if (removal.WasDefault)
            call.Terminal.Warn($"{name} is still the default", "choose another with `goshim default stable`");
        return ExitCode.Done;
    }
}
