using GoShim.Core.Configuration;
using GoShim.Core.Host;

namespace GoShim.Core.Projects;

/// <summary>
/// All changes to a project's files go through this class. An edit holds a lock, reads the files again after taking the
/// lock, and writes either all of its changes or none.
/// </summary>
public sealed class ProjectEditor(Home home, TrackedEnvironment environment, IReporter reporter)
{
    private ProjectEdit? open;

    public void Edit(Action<ProjectEdit> change) =>
        Edit(edit =>
        {
            change(edit);
            return edit;
        });

    /// <summary>
    /// A nested edit joins the outer edit. Nothing is written until the outermost edit's callback has returned.
    /// </summary>
    public T Edit<T>(Func<ProjectEdit, T> change)
    {
        if (open is not null)
            return change(open);

        using var held = FileLock.Acquire(home.LockFile("project-files"), SayWhyWaiting, Interruption.Token);
        var journal = new EditJournal(Path.Join(home.Cache, "edit-1"));
        journal.FinishKilledEdit();
        environment.Files.Forget();
        open = new(environment.Files);
        try
        {
            var result = change(open);
            Interruption.ThrowIfReceived();
            journal.Apply(open.Changes);
            return result;
        }
        catch
        {
            environment.Files.Forget();
            throw;
        }
        finally
        {
            open = null;
        }
    }

    private void SayWhyWaiting() => reporter.Notice("waiting for another goshim that is changing a project's files");
}
