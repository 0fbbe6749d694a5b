using System.Text.Json.Nodes;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Toolchains;

internal static class DefaultCommand
{
    public static CommandSpec Spec =>
        new("default", "[REQUEST]", "Show or set the toolchain that is used outside any project", "default 1.27", Run)
        {
            Flags = [Flag.Json],
            Completes = Operand.Request,
        };

    private static int Run(Invocation call)
    {
        var request = call.Parts.Selector.Default().Request;
        if (call.Operands is [var text])
        {
            request = call.Parts.DefaultChanger.Set(call.RequestOf(text));
        }
        var result = new DefaultToolchain(request, call.Parts.Locator.Find(request));
        if (call.Operands.Count > 0 && result.Toolchain is null)
            call.Terminal.Notice(
                $"{request} is not installed yet; `goshim install {request}` does that now, "
                    + "or `go` will when it is needed"
            );
        return call.Report(result, ToJson, ToText);
    }

    private static JsonObject ToJson(DefaultToolchain result) =>
        new() { ["request"] = $"{result.Request}", ["toolchain"] = result.Toolchain?.Name };

    private static string ToText(DefaultToolchain result) => $"{result.Request}\n";

    private sealed record DefaultToolchain(Request Request, Toolchain? Toolchain);
}
