using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Shells;
using GoShim.Core.Text;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Machine;

internal static class ShellCommands
{
    public static string[] Shells => ["bash", "zsh", "fish", "nu", "powershell"];

    public static CommandSpec[] Specs =>
        [
            new(
                "env",
                "[SHELL]",
                "Print the commands that put goshim first on PATH in sh, bash, zsh, fish, nu, tcsh or powershell",
                "env fish | source",
                Env
            )
            {
                Flags = [Flag.Json],
                Completes = Operand.Shell,
            },
            new(
                "completions",
                "SHELL",
                "Print the completion script for bash, zsh, fish, nu or powershell",
                "completions fish | source",
                Completions
            )
            {
                Completes = Operand.Shell,
            },
        ];

    private static int Env(Invocation call)
    {
        var environment = call.Parts.TrackedEnvironment;
        var shell = call.Operands is [var name]
            ? Shell.Named(name) ?? throw UnknownShell(call, [.. Shells, "tcsh"])
            : Shell.OfUser(environment);
        var home = call.Parts.Home.OfLaunchers;
        call.Terminal.PrintExactly(
            call.Has(Flag.Json) ? JsonWriting.Format(ToJson(home)) : shell.Activation(home, environment)
        );
        return ExitCode.Done;
    }

    private static JsonObject ToJson(Home home) => new() { ["home"] = home.Root, ["bin"] = home.Bin };

    private static int Completions(Invocation call)
    {
        var shell = call.Operands[0].ToLowerInvariant().Replace("pwsh", "powershell").Replace("nushell", "nu");
        using var script = typeof(ShellCommands).Assembly.GetManifestResourceStream($"completion.{shell}")
            ?? throw UnknownShell(call, Shells);
        script.CopyTo(call.Terminal.Results);
        return ExitCode.Done;
    }

    private static UsageException UnknownShell(Invocation call, string[] known) =>
        call.Misuse(
            $"goshim does not know the shell {Wording.Quote(call.Operands[0])}",
            Wording.DidYouMean(call.Operands[0], known) ?? $"it knows {string.Join(", ", known)}"
        );
}
