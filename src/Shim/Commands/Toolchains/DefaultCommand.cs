using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Toolchains;

internal static class DefaultCommand
{
    public static CommandSpec Spec =>
        new("default", "[REQUEST]", "Show or set the toolchain that is used outside any project", "default 1.23", Run)
        {
            Flags = [Flag.Json],
            Completes = Operand.Request,
        };

    private static int Run(Invocation call)
    {
        var engine = call.Engine;
        var inForce = engine.SelectorAt().Default();
        var request = call.Operands is [var text] ? call.RequestOf(text) : inForce.Request;
        if (call.Operands.Count > 0)
        {
            RequireExists(engine, request);
            engine.Settings.Save(Setting.DefaultRequest, [$"{request}"]);
            // The home folder is in no project, so whatever wins there wins in most places.
            if (
                engine.SelectorAt(engine.Surroundings.UserFolder).Select() is var now
                && now.Request != request
                && now.Reason.Step != SelectionStep.Module
            )
                call.Terminal.Warn(
                    $"{now.Reason} overrides it with {now.Request}",
                    "remove that for the new default to apply"
                );
        }
        var toolchain = engine.Locator.Find(request);
        if (call.Operands.Count > 0 && toolchain is null)
            call.Terminal.Notice(
                $"{request} is not installed yet; `goshim install {request}` does that now, or `go` will when it is needed"
            );
        call.Report(
            () => new JsonObject { ["request"] = $"{request}", ["toolchain"] = toolchain?.Name },
            () => $"{request}\n"
        );
        return ExitCode.Done;
    }

    private static void RequireExists(Engine engine, Request request)
    {
        try
        {
            if (request is SystemRequest or LinkRequest)
                engine.Resolver.Resolve(new Choice(request, Reason.CommandLine));
            else if (request is not ChannelRequest && engine.Locator.Find(request) is null)
                engine.Catalog.RequireExists(request);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            engine.Reporter.Warn($"cannot check that {request} exists: {failure.Cause}");
        }
    }
}
