using System.Text.Json.Nodes;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Launching;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class InstallCommand
{
    private static readonly Flag All = new("all", "Install what every module of this repository needs");
    private static readonly Flag Archive = new(
        "archive",
        "Install from this file: tar (plain, gz, xz, bz2, zst, lz), zip, 7z or rar",
        "FILE"
    );
    private static readonly Flag Hash = new("sha256", "The SHA-256 that the file must have", "HEX");

    public static CommandSpec Spec =>
        new("install", "[REQUEST...]", "Install toolchains; with no request, this folder's", "install 1.23 stable", Run)
        {
            Flags = [All, Archive, Hash, Flag.Json],
            Completes = Operand.Request,
        };

    private static int Run(Invocation call)
    {
        var engine = call.Engine;
        var requests = call.Operands.ConvertAll(call.RequestOf);
        if ((requests.Count > 0 ? 1 : 0) + (call.Has(All) ? 1 : 0) + (call.Has(Archive) || call.Has(Hash) ? 1 : 0) > 1)
            throw call.Misuse("give requests, --all or --archive, and only one of them");
        new Sweeper(engine.Home, engine.Store).Sweep();

        List<(Toolchain Toolchain, bool IsNew)> done = [];
        var exitCode = call.ForEach(Installs(call, requests), install => done.Add(install()));
        // Several requests or modules may mean one toolchain.
        done = [.. done.DistinctBy(result => result.Toolchain)];
        call.Report(
            () => Json.Array(done, ToJson),
            () =>
                Table.Lines(
                    done.Select(result => $"{result.Toolchain.Name} is {(result.IsNew ? "" : "already ")}installed")
                )
        );
        return exitCode;
    }

    /// <summary>
    /// Installs what a request means today, which is how `install` moves a series or `stable` forward.
    /// </summary>
    public static (Toolchain Toolchain, bool IsNew) Newest(Engine engine, Request request)
    {
        var choice = new Choice(request, Reason.CommandLine);
        if (request is SystemRequest or LinkRequest)
            return Provide(engine, engine.Resolver.Resolve(choice));
        Release release;
        try
        {
            release = engine.Catalog.Newest(request, null);
        }
        catch (SourceException failure)
            when (failure.Kind == SourceFailure.Unreachable && engine.Locator.Find(request)?.Release is { } installed)
        {
            engine.Reporter.Warn($"cannot tell whether there is a newer {request} than {installed}: {failure.Cause}");
            release = installed;
        }
        var result = Provide(
            engine,
            new(choice, release, engine.Store.Find(release))
            {
                Lock = engine.Locks.Holding(release, engine.SelectorAt()),
            }
        );
        // Only now: `stable` must never come to mean a toolchain that failed to install.
        engine.Locator.Remember(request, release);
        return result;
    }

    private static List<Func<(Toolchain, bool)>> Installs(Invocation call, List<Request> requests)
    {
        var engine = call.Engine;
        if (call.Has(Archive) || call.Has(Hash))
            return [() => FromArchive(call)];
        if (requests.Count > 0)
            return requests.ConvertAll<Func<(Toolchain, bool)>>(request => () => Newest(engine, request));
        var folders = call.Has(All) ? Modules(call) : [null];
        return folders.ConvertAll<Func<(Toolchain, bool)>>(folder =>
            () => Provide(engine, engine.Resolver.Resolve(engine.SelectorAt(folder)))
        );
    }

    private static JsonObject ToJson((Toolchain Toolchain, bool IsNew) result) =>
        new()
        {
            ["name"] = result.Toolchain.Name,
            ["path"] = result.Toolchain.Root,
            ["new"] = result.IsNew,
        };

    private static (Toolchain Toolchain, bool IsNew) Provide(Engine engine, Resolution resolution)
    {
        if (resolution is { Toolchain: { Release: not null } installed })
            TreeCheck.RequireRuns(installed);
        return (engine.Provisioner.Provide(resolution, onRequest: true).Toolchain!, resolution.Toolchain is null);
    }

    private static List<string?> Modules(Invocation call) =>
        ModuleScan.Find(call.Project.Root) is { Count: > 0 } modules
            ? modules.ConvertAll<string?>(module => module.Folder)
            : throw new GoShimException(
                $"there is no module in {call.Project.Root}",
                "run this inside a repository that has a go.mod"
            );

    private static (Toolchain, bool) FromArchive(Invocation call)
    {
        if (call.PathValue(Archive) is not { } path || call.Value(Hash) is not { } hash || !Sha256.IsHex(hash))
            throw call.Misuse(
                "--archive and --sha256 go together, and the hash is 64 hex digits",
                "take the hash from the download page, not from the file itself"
            );
        return File.Exists(path)
            ? call.Engine.Installer.InstallArchive(path, hash.ToLowerInvariant())
            : throw new GoShimException($"there is no file {path}", "check the path");
    }
}
