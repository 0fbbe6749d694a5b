using System.Text.Json.Nodes;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Installing;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal sealed class UpgradeCommand(Invocation call)
{
    private static readonly Flag Pin = new(
        "pin",
        "Also raise an exact pin in go-toolchain.toml to its series' newest patch"
    );
    private readonly Engine engine = call.Engine;
    private readonly bool dryRun = call.Has(Flag.DryRun);
    private readonly List<(string What, Release From, Release To)> moves = [];

    public static CommandSpec Spec =>
        new(
            "upgrade",
            "",
            "Move stable, the installed series and this project's lock to their newest patches",
            "upgrade --dry-run",
            call => new UpgradeCommand(call).Run()
        )
        {
            Flags = [Flag.DryRun, Pin, Flag.Json],
        };

    private int Run()
    {
        engine.Catalog.BypassCache();
        // Taken before anything is installed, so that a dry run and a real one list the same moves.
        List<(Request Request, Release From)> tracked =
        [
            .. new ChannelRequest[] { new(Old: false), new(Old: true) }
                .Select(channel => (channel, engine.Locator.Find(channel)?.Release!))
                .Where(pair => pair.Item2 is not null),
            .. engine
                .Store.Installed()
                .Select(toolchain => (SeriesOf(toolchain.Release!), toolchain.Release!))
                .DistinctBy(pair => pair.Item1),
        ];
        var exitCode = call.ForEach<Action>(
            [UpgradeProject, .. tracked.Select(pair => new Action(() => Upgrade(pair.Request, pair.From)))],
            step => step()
        );

        if (moves.Count > 0 && !dryRun)
            call.Terminal.Notice("the older toolchains are kept; `goshim gc` removes them once they are unused");
        call.Report(() => Json.Array(moves, move => new JsonObject
                {
                    ["what"] = move.What,
                    ["from"] = move.From.Name,
                    ["to"] = move.To.Name,
                    ["done"] = !dryRun,
                }), () => moves.Count == 0 && exitCode == ExitCode.Done ? "everything is up to date\n" : Table.Lines(moves.Select(move => $"{(dryRun ? "would move" : "moved")} {move.What} from {move.From} to {move.To}")));
        return exitCode;
    }

    private static Request SeriesOf(Release release) =>
        new SeriesRequest(release.Version.Series) is var series && release.IsMicrosoft
            ? new MicrosoftRequest(series)
            : series;

    private void Upgrade(Request request, Release from)
    {
        Release newest;
        try
        {
            newest = engine.Catalog.Newest(request, null);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Absent)
        {
            call.Terminal.Notice($"no source lists {request}, so {from} stays");
            return;
        }
        Move($"{request}", from, newest, () => InstallCommand.Newest(engine, request));
    }

    private void UpgradeProject()
    {
        var choice = engine.SelectorAt().SelectByFiles();
        if (
            call.Has(Pin)
            && choice is { Request: ExactRequest or MicrosoftRequest { Upstream: ExactRequest }, Reason.File: { } file }
            && Path.GetFileName(file) == ProjectFile.Name
        )
        {
            var from = engine.Resolver.Resolve(choice).Release!;
            var to = engine.Catalog.Newest(SeriesOf(from), $"{choice.Reason}");
            Move(file, from, to, () =>
            {
                InstallCommand.Newest(engine, to.Request);
                new PinEditor(engine, file).Pin(to.Request);
            });
            return;
        }
        if (call.Has(Pin))
            call.Terminal.Notice($"there is no exact pin in a {ProjectFile.Name} here for --pin to raise");
        if (
            choice is null
            || LockChecks.PathFor(choice) is not { } path
            || LockFile.Read(path, engine.Surroundings) is not { Release: { } locked } existing
        )
            return;
        if (LockChecks.Staleness(existing, choice) is { } stale)
            throw new GoShimException(stale, "run `goshim lock` first");
        Move(path, locked, new LockMaker(engine).Choose(choice, move: true, locked), () =>
        {
            var moved = new LockMaker(engine).Make(choice, existing, move: true);
            engine.Provisioner.Provide(
                new(choice, moved.Release, engine.Store.Find(moved.Release!)) { Lock = moved },
                onRequest: true
            );
            moved.Save();
        });
    }

    private void Move(string what, Release from, Release to, Action apply)
    {
        if (Release.Order.Compare(to, from) <= 0)
            return;
        if (!dryRun)
            apply();
        moves.Add((what, from, to));
    }
}
