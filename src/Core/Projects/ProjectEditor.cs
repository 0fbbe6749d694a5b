using System.Runtime.ExceptionServices;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Text;

namespace GoShim.Core.Projects;

/// <summary>A file changed while a command ran, and the command would have overwritten that change.</summary>
public sealed class EditConflictException(string path)
    : GoShimException(
        $"{path} was changed while this command ran, so goshim left it as it is",
        "look at the change, then run the command again"
    );

/// <summary>
/// All changes to a project's files go through this class. An edit is first worked out in memory, which may be slow.
/// Then the project is locked, and the files that were read are compared with the disk. If one differs, the edit is
/// worked out again; otherwise all of its changes are written, or none.
/// </summary>
public sealed class ProjectEditor(Home home, ProjectFinder projects, TrackedEnvironment environment, IReporter reporter)
{
    private const int MostAttempts = 3;
    private readonly HashSet<string> reported = [];
    private ProjectEdit? open;

    /// <summary>One run of an edit's callback, which has either a result or an error.</summary>
    private sealed record Attempt<T>(List<FileChange> Changes, T? Result, ExceptionDispatchInfo? Error);

    public void Edit(string folder, Action<ProjectEdit> change) => Edit(folder, edit =>
        {
            change(edit);
            return edit;
        });

    /// <summary>
    /// A nested edit joins the outer edit. Nothing is written until the outermost edit's callback has returned.
    /// </summary>
    /// <param name="folder">A folder of the project.</param>
    /// <param name="change">It may be called more than once, and must read the project's files each time.</param>
    /// <param name="mayRedo">
    /// False for an edit that replaces whole files, so that a second try would lose a change.
    /// </param>
    public T Edit<T>(string folder, Func<ProjectEdit, T> change, bool mayRedo = true)
    {
        if (open is not null)
            return change(open);

        var root = projects.At(folder).Root;
        FinishKilledEdit(folder);
        try
        {
            var attempt = WorkOut(change);
            if (attempt.Changes.Count > 0 || attempt.Error is not null)
                WhileLocked(root, () => attempt = Commit(attempt, change, mayRedo));
            return attempt.Result!;
        }
        finally
        {
            environment.Files.Forget();
        }
    }

    /// <summary>
    /// Works out an edit and writes nothing, for a dry run. It fails wherever the edit would be refused.
    /// </summary>
    public (T Result, List<TextChange> Changes) Preview<T>(Func<ProjectEdit, T> change)
    {
        var attempt = WorkOut(change);
        environment.Files.Forget();
        attempt.Error?.Throw();
        var changes = attempt.Changes.SelectMany(file =>
            TextChange.LineByLine(file.Path, TextFile.Decode(file.Before).Text, TextFile.Decode(file.After).Text)
        );
        return (attempt.Result!, [.. changes]);
    }

    /// <summary>For a command that reads the project before it edits. Every edit starts with this by itself.</summary>
    public void FinishKilledEdit(string folder)
    {
        var root = projects.At(folder).Root;
        if (JournalsOf(root).Count > 0)
            WhileLocked(root, environment.Files.Forget);
    }

    internal void SayStartingAgain(string changed)
    {
        if (reported.Add(changed))
            reporter.Notice($"{changed} was changed while this command ran; starting again from its new content");
    }

    private Attempt<T> WorkOut<T>(Func<ProjectEdit, T> change)
    {
        environment.Files.Forget();
        open = new(environment.Files);
        try
        {
            var result = change(open);
            return new(open.Changes, result, Error: null);
        }
        catch (GoShimException error) when (error is not EditConflictException)
        {
            // The cause may be that another goshim was between writing two files.
            return new(Changes: [], Result: default, ExceptionDispatchInfo.Capture(error));
        }
        finally
        {
            open = null;
        }
    }

    /// <summary>A repeated edit keeps the lock, so only a person or another program can make it fail again.</summary>
    private Attempt<T> Commit<T>(Attempt<T> attempt, Func<ProjectEdit, T> change, bool mayRedo)
    {
        for (var attempts = 1; environment.Files.FirstChanged() is { } changed; attempts++)
        {
            if (!mayRedo || attempts == MostAttempts)
                throw new EditConflictException(changed);
            SayStartingAgain(changed);
            attempt = WorkOut(change);
        }
        attempt.Error?.Throw();
        Interruption.ThrowIfReceived();
        EditJournal.NewIn(home.Cache).Apply(attempt.Changes);
        return attempt;
    }

    /// <summary>The folder's lock keeps out goshims with other homes. The home's lock guards the journals.</summary>
    private void WhileLocked(string root, Action work)
    {
        using var ofProject = FileLock.AcquireFolder(root, SayWhyWaiting, Interruption.Token);
        using var ofHome = FileLock.Acquire(home.LockFile("project-files"), SayWhyWaiting, Interruption.Token);
        foreach (var file in JournalsOf(root).SelectMany(journal => journal.FinishKilledEdit()))
            reporter.Notice($"updated {file}, to finish an earlier goshim command that was killed");
        work();
    }

    private List<EditJournal> JournalsOf(string root) =>
        [.. EditJournal.AllIn(home.Cache).Where(journal => journal.FirstFile is { } file && IsInProject(file, root))];

    private bool IsInProject(string file, string root) =>
        environment.IsSameFolder(projects.At(Path.GetDirectoryName(file)!).Root, root);

    private void SayWhyWaiting() => reporter.Notice("waiting for another goshim that is changing a project's files");
}
