using GoShim.Core;
using GoShim.Core.Editing;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Places;
using GoShim.Core.Projects;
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

    private static readonly Flag Everywhere = new(
        "everywhere",
        "Also move the Dockerfiles, CI files and other pins; with no version, give them the project's Go"
    );
    private static readonly Flag Check = new(
        "check",
        "Write nothing, and exit with 1 if a file of this repository disagrees with the project's Go"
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
            Flags = [In, Everywhere, Flag.DryRun, Check],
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
        if (call.Has(Check))
        {
            if (call.Operands.Count > 0 || call.Has(In) || call.Has(Everywhere) || call.Has(Flag.DryRun))
                throw call.Misuse("--check takes no version and no other option");
            return PinCheckCommand.Run(call);
        }
        if (call.Has(Everywhere) && call.Operands is [] && !call.Has(In))
            return Write(call, call.Project.Root, move: null);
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
        var folder = Path.GetDirectoryName(path)!;
        if (!call.Has(Flag.DryRun))
            call.Parts.ProjectEditor.FinishKilledEdit(folder);
        var move = call.Parts.PinEditor.Plan(path, asked);
        Write(call, folder, move);
        if (call.Has(Flag.DryRun))
            return ExitCode.Done;
        call.Parts.PinEditor.WarnOfOtherFiles(move, Paths.IsWithin(call.Project.Start, folder) ? null : folder);
        if (!call.Has(Everywhere))
            ListPlacesLeft(call, move, Inventory.OfWhole(call.Parts.Projects.At(folder)));
        return ExitCode.Done;
    }

    /// <param name="move">Null to move only the places.</param>
    private static int Write(Invocation call, string folder, PinMove? move)
    {
        var everywhere = call.Has(Everywhere) ? Inventory.OfWhole(call.Parts.Projects.At(folder)) : null;
        PinResult Change(ProjectEdit edit) => call.Parts.RepositoryPinner.Write(move, everywhere, edit);
        if (!call.Has(Flag.DryRun))
            return Print(call, move, call.Parts.ProjectEditor.Edit(folder, Change));
        var (result, changes) = call.Parts.ProjectEditor.Preview(Change);
        Print(call, move, result);
        call.Terminal.Print(UpgradeEdits.ToText(changes.Where(change => change.Path != result.Lock?.Path)));
        return ExitCode.Done;
    }

    private static int Print(Invocation call, PinMove? move, PinResult result)
    {
        var isDryRun = call.Has(Flag.DryRun);
        if (move is not null)
            call.Print($"{(isDryRun ? "would pin" : "pinned")} {move.Selects} in {move.Path}");
        if (result.Lock?.Release is { } release)
            call.Print($"{(isDryRun ? "would lock" : "locked")} {release} in {result.Lock.Path}");
        call.Terminal.Print(UpgradeEdits.MovesToText(result.Places.Moves, isDryRun));
        UpgradeEdits.ReportStuck(call.Terminal, result.Places.Stuck);
        if (move is null && result.Places is { Moves: [], Stuck: [] })
            call.Print("no place disagrees with the project's Go");
        return ExitCode.Done;
    }

    /// <summary>The pin has been written, so nothing here may fail the command.</summary>
    private static void ListPlacesLeft(Invocation call, PinMove move, Inventory inventory)
    {
        if (
            GoShimException.IgnoringErrors(() => call.Parts.RepositoryPinner.LeftBy(move, inventory))
            is not [_, ..] left
        )
            return;
        var table = Table.Of(
            left,
            each => [ProjectOutput.Below(inventory.Top, $"{each.Place}"), each.Place.Text],
            "    "
        );
        call.Terminal.Notice(
            $"these places still name another Go; to move them, run `goshim pin --everywhere`\n{table.TrimEnd()}"
        );
    }
}
