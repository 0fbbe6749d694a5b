using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class PinCommand
{
    private static readonly Flag In = new(
        "in",
        "Write to .go-version, .tool-versions, mise.toml, go.work or go.mod, which other programs read too",
        "FILE"
    );

    public static CommandSpec Spec =>
        new(
            "pin",
            "[REQUEST]",
            "Pin this project's Go version in go-toolchain.toml; with no version, choose one from a list",
            "pin 1.27",
            Run
        )
        {
            Flags = [In],
            Completes = Operand.Request,
        };

    public static CommandSpec Unpin =>
        new(
            "unpin",
            "",
            "Remove the pin and its locked release, and show what selects the Go version now",
            "unpin",
            RunUnpin
        );

    private static int Run(Invocation call)
    {
        var path = call.Value(In) is { } file ? PathOf(file, call) : call.Project.PinPath;
        if (call.Operands is [var text])
            return Pin(call, call.RequestOf(text), path);
        if (!Picker.CanShow)
            throw call.Misuse("`goshim pin` needs REQUEST");
        var chosen = ToolchainPicker.Choose("Pin which toolchain?", call.Parts.ReleaseInfoProvider.All());
        return Pin(call, chosen.Request, path);
    }

    /// <summary>A name without a folder means the project's file, from whichever of its folders it is given.</summary>
    private static string PathOf(string file, Invocation call)
    {
        var name = Path.GetFileName(file);
        if (!PinText.FileNames.Contains(name))
            throw call.Misuse(
                $"goshim cannot write a pin to {Wording.Quote(file)}",
                Wording.DidYouMean(name, PinText.FileNames) ?? $"name one of {string.Join(", ", PinText.FileNames)}"
            );
        if (name != file)
            return call.FullPath(file);
        var ofModule = PinText.IsModuleFile(name) ? call.Project.Nearest(name) : null;
        return Path.Join(ofModule ?? Path.GetDirectoryName(call.Project.PinPath), name);
    }

    private static int RunUnpin(Invocation call)
    {
        var removed = call.Parts.PinEditor.Unpin(call.Project);
        call.Print($"unpinned {removed.Path}");
        if (removed.FormerLock is { Release: { } release } formerLock)
            call.Terminal.Notice($"removed {release} from {formerLock.Path}; `goshim lock` locks the project again");
        var winner = call.Parts.Selector.SelectIn();
        return call.Print($"now {winner.Request}, from {winner.Reason}");
    }

    public static int Pin(Invocation call, Request asked, string path)
    {
        var pins = call.Parts.PinEditor;
        var folder = Path.GetDirectoryName(path)!;
        call.Parts.ProjectEditor.FinishKilledEdit(folder);
        var move = pins.Plan(path, asked);
        var refreshed = pins.Apply(move);

        call.Print($"pinned {move.Selects} in {path}");
        if (refreshed?.Release is { } release)
            call.Print($"locked {release} in {refreshed.Path}");
        pins.WarnOfOtherFiles(move, Paths.IsWithin(call.Project.Start, folder) ? null : folder);
        return ExitCode.Done;
    }
}
