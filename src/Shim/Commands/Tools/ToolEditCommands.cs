using System.Text.Json.Nodes;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Tools;

/// <summary>The commands that change which tools a file names.</summary>
internal static class ToolEditCommands
{
    private static readonly Flag Global = new(
        "global",
        "Use your global tools, which work in any folder, in place of the project's"
    );
    private static readonly Flag Name = new(
        "name",
        "The tool's name (default: the last part of its package path)",
        "NAME"
    );

    public static CommandSpec Add =>
        new(
            "tool add",
            "PACKAGE[@VERSION]...",
            "Add tools at exact versions, and build them",
            "tool add gopls",
            AddTools
        )
        {
            Flags = [Global, Name],
        };

    public static CommandSpec Remove =>
        new(
            "tool remove",
            "NAME...",
            "Remove tools from the project, or from your global tools",
            "tool remove gopls",
            RemoveTools
        )
        {
            Flags = [Global],
            Completes = Operand.Tool,
        };

    public static CommandSpec Upgrade =>
        new(
            "tool upgrade",
            "[NAME...]",
            "Upgrade tools to their latest versions",
            "tool upgrade stringer",
            UpgradeTools
        )
        {
            Flags = [Global, Flag.DryRun, Flag.Json],
            Completes = Operand.Tool,
        };

    private static ToolScope ScopeOf(Invocation call) => call.Has(Global) ? ToolScope.Global : ToolScope.Project;

    private static int AddTools(Invocation call)
    {
        if (call.Has(Name) && call.Operands.Count > 1)
            throw call.Misuse("--name needs exactly one package");
        foreach (var asked in call.Operands.ConvertAll(text => ToolOf(call, text)))
            call.Batch.Try(() => call.Print(ToText(call.Parts.ToolChanger.Add(asked, ScopeOf(call)))));
        return call.Outcome;
    }

    private static ToolSpec ToolOf(Invocation call, string text)
    {
        var tool = KnownTools.Parse(text);
        var name = call.Value(Name) ?? tool.Name;
        if (!ToolSpec.IsName(name))
            throw call.Misuse($"{Wording.Quote(name)} cannot be a tool's name", "choose one with --name");
        return tool with { Name = name };
    }

    private static string ToText(AddedTool added) => $"added {added.Tool.Name} = {added.Tool} to {added.Path}";

    private static int RemoveTools(Invocation call)
    {
        var entries = call.Operands.ConvertAll(name => call.Parts.Toolbox.EntryIn(ScopeOf(call), name));
        call.Batch.ForEach(entries, entry =>
        {
            call.Parts.ToolEditor.Remove(entry);
            call.Print($"removed {entry.Name} from {entry.Document.Path}");
        });
        return call.Outcome;
    }

    private static int UpgradeTools(Invocation call)
    {
        var dryRun = call.Has(Flag.DryRun);
        var tools = call.Parts.Toolbox.ToUpgrade(ScopeOf(call), call.Operands);
        var upgrades = call.Batch.Collect(tools, tool => call.Parts.ToolChanger.Upgrade(tool, dryRun));
        return call.ReportList(
            upgrades.FindAll(upgrade => upgrade.To is not null),
            upgrade => ToJson(upgrade, dryRun),
            moves => upgrades.Count == 0 && !call.Batch.HasFailed ? "every tool is up to date\n" : ToText(moves, dryRun)
        );
    }

    private static JsonObject ToJson(ToolUpgrade upgrade, bool dryRun) =>
        new()
        {
            ["name"] = upgrade.From.Name,
            ["from"] = upgrade.From.Version,
            ["to"] = upgrade.To!.Version,
            ["done"] = !dryRun,
        };

    private static string ToText(List<ToolUpgrade> upgrades, bool dryRun)
    {
        var verb = dryRun ? "would move" : "moved";
        return Table.Lines(
            upgrades.Select(move => $"{verb} {move.From.Name} from {move.From.Version} to {move.To!.Version}")
        );
    }
}
