using System.Text.Json.Nodes;
using GoShim.Automation.Projects;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Automation;

internal static class ToolCommands
{
    private static readonly Flag Global = new("global", "Your own tools, for use in any folder, not the project's");
    private static readonly Flag Name = new("name", "Call it this, not the last part of its package", "NAME");

    public static CommandSpec[] Specs =>
        [
            new(
                "tool run",
                "NAME [ARG...]",
                "Run a tool, or any package@version, built with the project's toolchain",
                "tool run stringer -type=Color",
                Run
            )
            {
                PassesThrough = true,
                Completes = Operand.Tool,
            },
            new(
                "tool add",
                "PACKAGE[@VERSION]...",
                "Add tools at exact versions, and build them",
                "tool add gopls",
                Add
            )
            {
                Flags = [Global, Name],
            },
            new("tool remove", "NAME...", "Take tools out of the file that has them", "tool remove gopls", Remove)
            {
                Flags = [Global],
                Completes = Operand.Tool,
            },
            new("tool list", "", "Show the tools that can be run here", "tool list", List) { Flags = [Flag.Json] },
            new("tool sync", "", "Build every tool that is not built yet", "tool sync", Sync),
            new("tool upgrade", "[NAME...]", "Move tools to their latest versions", "tool upgrade stringer", Upgrade)
            {
                Flags = [Global, Flag.DryRun, Flag.Json],
                Completes = Operand.Tool,
            },
            new(
                "tool search",
                "[WORD]",
                "Search the well-known tools that `tool add` takes by name",
                "tool search lint",
                Search
            )
            {
                Flags = [Flag.Json],
            },
            new(
                "tool link",
                "NAME",
                "Put a name on PATH that runs each project's own version of a tool",
                "tool link gopls",
                Link
            )
            {
                Completes = Operand.Tool,
            },
            new("tool unlink", "NAME", "Take that name off PATH", "tool unlink gopls", Unlink)
            {
                Completes = Operand.Tool,
            },
        ];

    private static Toolbox ToolboxOf(Invocation call) => new(call.Engine, call.Project);

    private static int Run(Invocation call) =>
        Launcher.Become(ToolboxOf(call).CommandFor(call.Operands[0], call.Operands[1..]));

    private static int Add(Invocation call)
    {
        if (call.Has(Name) && call.Operands.Count > 1)
            throw call.Misuse("--name goes with one package");
        var toolbox = ToolboxOf(call);
        var named = call.Operands.ConvertAll(KnownTools.Parse);
        if (
            named.Select(tool => call.Value(Name) ?? tool.Name).FirstOrDefault(name => !ToolSpec.IsName(name)) is
            { } bad
        )
            throw call.Misuse($"{Wording.Quote(bad)} cannot be a tool's name", "choose one with --name");
        return call.ForEach(named, asked =>
        {
            var name = call.Value(Name) ?? asked.Name;
            var existing = InScope(call).Find(tool => tool.Name == name);
            if (existing is not null && existing.Package != asked.Package)
                throw new GoShimException(
                    $"there is a tool called {name} already: {existing} ({existing.Place})",
                    $"choose another name with --name, or run `goshim tool remove {name}`"
                );
            var path = existing?.Entry!.Document.Path ?? FileFor(call);
            var tool = Save(
                call,
                toolbox,
                new ToolBuilder(call.Engine, toolbox.Launch).WithExactVersion(
                    (existing ?? asked) with
                    {
                        Name = name,
                        Version = asked.Version,
                    }
                ),
                path
            );
            call.Terminal.Print($"added {name} = {tool} to {path}\n");
        });
    }

    /// <summary>Builds it first, so that what does not build is never written.</summary>
    private static ToolSpec Save(Invocation call, Toolbox toolbox, ToolSpec tool, string path)
    {
        toolbox.Provide(tool with { Entry = null });
        new ToolEditor(call.Engine, call.Project, path).Set(tool);
        return tool;
    }

    private static string FileFor(Invocation call) =>
        call.Has(Global)
            ? call.Engine.Home.GlobalToolsFile
            : call.Project.Documents.FirstOrDefault(document => document.Root[ToolSpec.Table] is not null)?.Path
                ?? (
                    call.Project.Documents is [var nearest, ..] ? nearest.Path
                    : call.Project.Nearest([.. PinFile.Names, "go.mod", "go.work", ".git"]) is not null
                        ? call.Project.PinPath
                    : throw new GoShimException(
                        $"{call.Project.Start} is not in a project",
                        "add --global, or run `go mod init` first"
                    )
                );

    private static IEnumerable<ProjectEntry> EntriesInScope(Invocation call) =>
        call.Has(Global) ? ToolboxOf(call).GlobalEntries : call.Project.Entries(ToolSpec.Table);

    private static List<ToolSpec> InScope(Invocation call) =>
        [.. EntriesInScope(call).Select(entry => ToolSpec.Read(entry, call.Terminal))];

    private static List<ProjectEntry> Named(Invocation call) =>
        call.Operands.ConvertAll(name =>
            EntriesInScope(call).FirstOrDefault(entry => entry.Name == name)
            ?? throw new GoShimException(
                $"there is no {(call.Has(Global) ? "global" : "project")} tool {Wording.Quote(name)}",
                Wording.DidYouMean(name, EntriesInScope(call).Select(entry => entry.Name))
                    ?? "`goshim tool list` shows the tools; a global one needs --global"
            )
        );

    private static int Remove(Invocation call) => call.ForEach(Named(call), entry =>
        {
            new ToolEditor(call.Engine, call.Project, entry.Document.Path).Remove(entry.Name);
            call.Terminal.Print($"removed {entry.Name} from {entry.Document.Path}\n");
        });

    private static int List(Invocation call)
    {
        var (engine, toolbox) = (call.Engine, ToolboxOf(call));
        var toolchain = engine.LocalResolver.Resolve(engine.Selector.SelectIn())?.Toolchain;
        var rows = toolbox
            .All.Select(tool =>
                (
                    Tool: tool,
                    Built: toolchain is null ? null : toolbox.Cache.Find(tool, toolchain),
                    Linked: new ToolLinks(engine).Has(tool.Name)
                )
            )
            .ToList();
        if (rows.Count == 0)
            call.Terminal.Notice("there are no tools here; `goshim tool add` adds one");
        call.Report(() => JsonWriting.Array(rows, row => new JsonObject
                {
                    ["name"] = row.Tool.Name,
                    ["package"] = row.Tool.Package,
                    ["version"] = row.Tool.Version,
                    ["file"] = row.Tool.Entry!.Document.Path,
                    ["global"] = toolbox.IsGlobal(row.Tool),
                    ["linked"] = row.Linked,
                    ["path"] = row.Built?.Program,
                }), () => Table.Of(rows.Select(row => new[] { row.Tool.Name, $"{row.Tool}", $"{(row.Built is null ? "not built" : "built")}{(toolbox.IsGlobal(row.Tool) ? ", global" : "")}{(row.Linked ? ", linked" : "")}" })));
        return ExitCode.Done;
    }

    private static int Sync(Invocation call)
    {
        var toolbox = ToolboxOf(call);
        return call.ForEach(toolbox.All, tool =>
            call.Terminal.Print($"{tool.Name} is ready: {toolbox.Provide(tool).Program}\n")
        );
    }

    private static int Upgrade(Invocation call)
    {
        var toolbox = ToolboxOf(call);
        List<(ToolSpec From, ToolSpec To)> moves = [];
        var exitCode = call.ForEach(
            call.Operands.Count == 0
                ? InScope(call)
                : Named(call).ConvertAll(entry => ToolSpec.Read(entry, call.Terminal)),
            tool =>
            {
                if (tool.Git is not null)
                    call.Terminal.Notice($"{tool.Name} is built from git; change its `ref` yourself ({tool.Place})");
                else if (
                    new ToolBuilder(call.Engine, toolbox.Launch).WithExactVersion(tool with { Version = "latest" })
                        is var latest
                    && latest.IsNewerThan(tool)
                )
                    moves.Add(
                        (tool, call.Has(Flag.DryRun) ? latest : Save(call, toolbox, latest, tool.Entry!.Document.Path))
                    );
            }
        );
        call.Report(() => JsonWriting.Array(moves, move => new JsonObject
                {
                    ["name"] = move.From.Name,
                    ["from"] = move.From.Version,
                    ["to"] = move.To.Version,
                    ["done"] = !call.Has(Flag.DryRun),
                }), () => moves.Count == 0 && exitCode == ExitCode.Done ? "every tool is up to date\n" : Table.Lines(moves.Select(move => $"{(call.Has(Flag.DryRun) ? "would move" : "moved")} {move.From.Name} from {move.From.Version} to {move.To.Version}")));
        return exitCode;
    }

    private static int Search(Invocation call)
    {
        var found = KnownTools.Search(call.Operands.FirstOrDefault("")).ToList();
        if (found.Count == 0)
            call.Terminal.Notice("no well-known tool matches; `goshim tool add` takes any package's path");
        call.Report(() => JsonWriting.Array(found, tool => new JsonObject
                {
                    ["name"] = tool.Name,
                    ["package"] = tool.Package,
                    ["purpose"] = tool.Purpose,
                }), () => Table.Of(found.Select(tool => new[] { tool.Name, tool.Package, tool.Purpose })));
        return ExitCode.Done;
    }

    private static int Link(Invocation call)
    {
        var tool = call.Operands[0].Contains('@')
            ? throw call.Misuse("only a tool that has been added can be linked")
            : ToolboxOf(call).Find(call.Operands[0]);
        call.Terminal.Print($"linked {new ToolLinks(call.Engine).Add(tool)}\n");
        return ExitCode.Done;
    }

    private static int Unlink(Invocation call)
    {
        new ToolLinks(call.Engine).Remove(call.Operands[0]);
        call.Terminal.Print($"unlinked {call.Operands[0]}\n");
        return ExitCode.Done;
    }
}
