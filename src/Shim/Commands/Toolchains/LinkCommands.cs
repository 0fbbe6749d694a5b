using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Toolchains;

internal static class LinkCommands
{
    public static CommandSpec[] Specs =>
        [
            new("link", "NAME DIR", "Give a name to a Go that goshim did not install", "link tip ~/src/go", Link),
            new("unlink", "NAME", "Forget a linked Go; its files are kept", "unlink tip", Unlink)
            {
                Completes = Operand.Link,
            },
        ];

    private static int Link(Invocation call)
    {
        var (engine, name, folder) = (call.Engine, call.Operands[0], call.FullPath(call.Operands[1]));
        if (Request.TryParse(name) is not LinkRequest link || link.Name != name)
            throw call.Misuse(
                $"{Wording.Quote(name)} cannot be a link's name",
                "start with a letter, and avoid versions and the words stable, latest, oldstable and system"
            );

        var toolchain = new Toolchain(name, ToolchainKind.Linked, FileReader.RealPath(folder) ?? folder, null);
        if (!FileReader.IsExecutable(toolchain.Go))
            throw new GoShimException(
                $"{folder} is not a Go toolchain: there is no program {toolchain.Go}",
                "name the folder that `go env GOROOT` prints for that Go"
            );
        if (ShimIdentity.IsShim(toolchain.Go))
            throw new GoShimException(
                $"{toolchain.Go} is a goshim, not a real Go",
                "name the folder that holds a real toolchain"
            );
        // goshim may delete what is in there, and promises never to delete a link's files.
        if (Paths.IsWithin(toolchain.Root, FileReader.RealPath(engine.Home.Toolchains) ?? engine.Home.Toolchains))
            throw new GoShimException(
                $"{folder} is among goshim's own toolchains",
                "ask for it by its version instead"
            );

        engine.State.Set(StateTable.Links, name, toolchain.Root);
        call.Terminal.Print($"linked {name} to {toolchain.Root}\n");
        return ExitCode.Done;
    }

    private static int Unlink(Invocation call)
    {
        var (engine, name) = (call.Engine, call.Operands[0]);
        var folder = engine.State.Get(StateTable.Links, name)
            ?? throw new GoShimException(
                $"no toolchain is linked as {Wording.Quote(name)}",
                Wording.DidYouMean(name, engine.State.All(StateTable.Links).Select(link => link.Key))
                    ?? "`goshim list` shows the links"
            );
        var wasDefault = engine.Settings[Setting.DefaultRequest].Text == name;
        engine.State.Set(StateTable.Links, name, null);
        call.Terminal.Print($"unlinked {name}; {folder} is untouched\n");
        if (wasDefault)
            call.Terminal.Warn($"{name} is still the default", "choose another with `goshim default stable`");
        return ExitCode.Done;
    }
}
