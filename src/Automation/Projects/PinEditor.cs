using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Automation.Projects;

/// <summary>Writes the version in a go-toolchain.toml, and brings the lock beside it along.</summary>
public sealed class PinEditor(Engine engine)
{
    private const string Table = "toolchain";

    /// <summary>Nothing is written unless both files can be.</summary>
    /// <returns>The lock, if there is one.</returns>
    public LockFile? Pin(string path, Request request)
    {
        RequireUsable(path, request);
        using var held = FileLock.Acquire(engine.Home.LockFile("project-files"), cancellation: Interruption.Token);
        var editor = TomlEditor.Open(path);
        editor.Root.RequireFormat(ProjectFile.Format);
        foreach (
            var key in editor.Root[Table]?["channel"] is null ? ["version"]
            : editor.Root[Table]!["version"] is null ? ["channel"]
            : new[] { "version", "channel" }
        )
            editor.Set(Table, key, TomlEditor.Quote(request.ToString()));

        var choice = new Choice(request, new(SelectionStep.PinFile, path, ProjectFile.VersionOf(editor.Root)!.Line))
        {
            Written = request,
        };
        var existing = LockFile.Read(LockFile.Beside(path), engine.Surroundings);
        var refreshed =
            existing is null ? null
            : LockChecks.PathFor(choice) is null ? new(existing.Path) { Tools = existing.Tools }
            : engine.LockMaker.Make(
                choice,
                new ReleaseToLock(engine.Resolver, engine.Catalog).Choose(choice, existing, move: false),
                existing
            );
        editor.Save();
        refreshed?.Save();
        return refreshed;
    }

    private void RequireUsable(string path, Request request)
    {
        var module = engine.Modules.Find(Path.GetDirectoryName(path));
        var installed = engine.Locator.Find(request);
        bool IsTooOld(GoVersion? version) => module?.GoVersion is { } goLine && version is not null && version < goLine;

        var version = request is SystemRequest or LinkRequest
            ? engine.Resolver.Resolve(new Choice(request, Reason.CommandLine)).Version
            : installed?.Version ?? engine.Catalog.RequireExists(request).Version;
        engine.AgeLimit.Require(
            request.Fixed is null && version?.Series == engine.Settings.Oldest?.Series ? null : version,
            new(request, Reason.CommandLine) { FromRepository = true }
        );
        if (!IsTooOld(version))
            return;
        // A moving request means what is installed, and a newer release might answer it.
        var newest =
            installed?.Release is not null
            && request.Fixed is null
            && request.Floor?.Series is var series
            && (series is null || series == module!.GoVersion!.Series)
                ? engine.Catalog.Newest(request, null).Version
                : version;
        throw new GoShimException(
            $"{request} means {version!.Name}, which is older than the go {module!.GoVersion} that {module.Path}:{module.Go!.Number} needs",
            IsTooOld(newest) ? $"pin {module.GoVersion} or newer" : $"run `goshim install {request}` first"
        );
    }
}
