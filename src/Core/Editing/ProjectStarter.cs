using GoShim.Core.Configuration;
using GoShim.Core.Formats;
using GoShim.Core.Locking;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>`goshim init`: gives a project a pin, a lock and the usual tasks. It adds only what is missing.</summary>
public sealed class ProjectStarter(
    ToolchainResolver resolver,
    PinEditor pins,
    LockFileUpdater locks,
    ProjectFinder projects,
    ProjectEditor files,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    private const string TasksComment = "# `goshim task NAME` runs one, with that Go.\n";
    private static readonly string[] UsualTasks = ["build", "test", "vet"];

    /// <param name="request">Null to pin the series that runs here now, and to lock that release.</param>
    /// <returns>A line for each thing that was done.</returns>
    public List<string> Start(Request? request) => files.Edit(projects.Current.Start, edit => Start(request, edit));

    /// <summary>
    /// Advice if the project's toolchain has a newer patch or is unsupported. Errors in an existing lock file are
    /// ignored here; `goshim lock` reports them.
    /// </summary>
    public Advice? Advise() => GoShimException.IgnoringErrors(() => locks.AdviceOn(projects.Current));

    private List<string> Start(Request? request, ProjectEdit edit)
    {
        var path = projects.Current.PinPath;
        var folder = Path.GetDirectoryName(path)!;
        var isNew = edit.Read(path) is null;
        var hasLock = environment.Files.Exists(LockFile.Beside(path));
        var pin = isNew ? null : ProjectFile.VersionOf(ProjectDocument.Read(path, environment)!.Root);
        if (pin is not null && request is not null && request != Request.TryParse(pin.Raw))
            reporter.Warn($"{pin.Place} already pins {pin.Raw}, which is kept", $"`goshim pin {request}` changes it");
        var move = pin is null ? PlanPin(path, request) : null;
        if (move is not null)
            pins.Apply(move);

        var canBeLocked = (move?.New ?? Request.TryParse(pin!.Raw)) is { IsForeign: false };
        string?[] done =
        [
            move is null ? null : $"pinned {move.New} in {path}",
            AddTasks(path, projects.At(folder), isNew, edit),
            hasLock || !canBeLocked ? null : AddLock(projects.At(folder), move?.Keep),
        ];
        if (projects.Current.Nearest("go.mod", "go.work") is null)
            reporter.Notice("there is no go.mod yet; `go mod init MODULE-PATH` makes one");
        return [.. done.OfType<string>()];
    }

    private static string? AddTasks(string path, Project project, bool isNew, ProjectEdit edit)
    {
        var missing = UsualTasks.Except(project.Entries("tasks").Select(entry => entry.Name)).ToList();
        if (missing.Count == 0)
            return null;
        var editor = edit.Open(path);
        var commented = $"{PinEditor.Comment}{editor.Content.Text}\n{TasksComment}[tasks]\n";
        if (isNew)
            editor = new(editor.Content with { Text = commented }, path);
        foreach (var name in missing)
            editor.Set("tasks", name, TomlEditor.Quote($"go {name} ./..."));
        edit.Save(editor);
        return $"added the tasks {string.Join(", ", missing)} to {path}";
    }

    /// <summary>An exact pin would cancel each later fix that go.mod gets, so it is written only on request.</summary>
    private PinMove PlanPin(string path, Request? request)
    {
        if (request is not null)
            return pins.Plan(path, request);
        var now = resolver.DecideExactlyIn(folder: null).RequireWinner();
        return pins.Plan(path, now.Release?.SeriesRequest ?? now.Choice.Request) with { Keep = now.Release };
    }

    private string AddLock(Project project, GoRelease? keep)
    {
        var written = locks.Write(project, move: false, keep)[0];
        return $"locked {written.Release} in {written.Path}";
    }
}
