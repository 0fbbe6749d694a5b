using GoShim.Core;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Toolchains;

internal static class UninstallCommand
{
    public static CommandSpec Spec =>
        new("uninstall", "REQUEST...", "Remove installed toolchains", "uninstall 1.21.13", Run)
        {
            Completes = Operand.Installed,
        };

    private static int Run(Invocation call)
    {
        var (engine, requests) = (call.Engine, call.Operands.ConvertAll(call.RequestOf));
        new Sweeper(engine.Home, engine.Store).Sweep();
        // All are found before any is removed, so one mistake removes nothing.
        foreach (var release in requests.Select(request => Find(engine, request)).Distinct().ToList())
        {
            using var held = engine.Store.Lock(release.Name);
            engine.Store.Remove(release);
            call.Terminal.Print($"removed {release}\n");
        }
        return ExitCode.Done;
    }

    /// <summary>The one release with a folder, whole or not, that the request means.</summary>
    public static Release Find(Engine engine, Request request)
    {
        if (request is SystemRequest or LinkRequest)
        {
            throw new GoShimException(
                $"{request} is not a toolchain that goshim installed",
                engine.State.Get(StateTable.Links, $"{request}") is null
                    ? "`goshim list` shows those that it did"
                    : $"`goshim unlink {request}` forgets the link, and keeps its files"
            );
        }
        var resolved = engine.Locator.LastResolved(request);
        return engine
            .Store.Folders()
            .Where(release => request is ChannelRequest ? release == resolved : request.Allows(release))
            .ToList() switch
        {
            [] => throw new GoShimException($"{request} is not installed", "`goshim list` shows what is"),
            [var only] => only,
            var several => throw new GoShimException(
                $"{request} could mean {string.Join(", ", several)}",
                $"name each one exactly, as in {several[^1].Request}"
            ),
        };
    }
}
