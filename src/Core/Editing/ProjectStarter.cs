using GoShim.Core.Formats;
using GoShim.Core.Locking;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Tracking;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>`goshim init`: gives a project a pin, a lock and the usual tasks. It adds only what is missing.</summary>
public sealed class ProjectStarter(
    Selector selector,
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

    /// <param name="request">The version to pin; null to pin the toolchain that the working folder uses now.</param>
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
        string?[] done =
        [
            AddPin(path, request, isNew),
            AddTasks(path, projects.At(folder), isNew, edit),
            AddLock(projects.At(folder), path),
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
        if (isNew)
            editor = new(
                editor.Content with
                {
                    Text = $"{PinEditor.Comment}{editor.Content.Text}\n{TasksComment}[tasks]\n",
                },
                path
            );
        foreach (var name in missing)
            editor.Set("tasks", name, TomlEditor.Quote($"go {name} ./..."));
        edit.Save(editor);
        return $"added the tasks {string.Join(", ", missing)} to {path}";
    }

    private string? AddPin(string path, Request? request, bool isNew)
    {
        if (!isNew && ProjectFile.VersionOf(ProjectDocument.Read(path, environment)!.Root) is { } pin)
        {
            if (request is not null && request != Request.TryParse(pin.Raw))
                reporter.Warn(
                    $"{pin.Place} already pins {pin.Raw}, which is kept",
                    $"`goshim pin {request}` changes it"
                );
            return null;
        }
        request ??= RunningNow();
        pins.Apply(pins.Plan(path, request));
        return $"pinned {request} in {path}";
    }

    private Request RunningNow()
    {
        var now = resolver.DecideExactly(selector.SelectIn(), Access.Query).RequireWinner();
        return now.Release?.Request ?? now.Choice.Request;
    }

    private string? AddLock(Project project, string path)
    {
        var pin = Request.TryParse(ProjectFile.VersionOf(ProjectDocument.Read(path, environment)!.Root)!.Raw);
        if (environment.Files.Exists(LockFile.Beside(path)) || pin?.IsForeign != false)
            return null;
        var written = locks.Write(project, move: false)[0];
        return $"locked {written.Release} in {written.Path}";
    }
}
