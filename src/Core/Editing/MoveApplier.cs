using GoShim.Core.Configuration;
using GoShim.Core.Formats;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Projects;
using GoShim.Core.Reports;
using GoShim.Core.Upkeep;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>The only step of `upgrade` that installs or writes anything. A dry run leaves it out.</summary>
public sealed class MoveApplier(
    RequestInstaller installer,
    ToolchainLockBuilder locks,
    ProjectEditor files,
    ModuleSurvey survey,
    MovePlanner planner
)
{
    /// <summary>Kept so that many projects on one release do not each try its download again.</summary>
    private readonly Dictionary<(GoRelease, KnownHashes?), SourceException> failedInstalls = [];

    /// <returns>The move that was made. It differs, or is null, if the project was edited after the survey.</returns>
    public Move? Apply(Move move)
    {
        if (move is ProjectMove ofProject)
            return files.Edit(ofProject.Module.Module.Folder, edit => Apply(ofProject, edit));
        var (request, _, release, askedBy) = (RequestMove)move;
        Install((release, null), () => installer.Install(request, release, askedBy));
        return move;
    }

    private ProjectMove? Apply(ProjectMove planned, ProjectEdit edit)
    {
        if (UpToDate(planned, edit) is not { Module.Project: { } project } move)
            return null;
        if (move.Edit is { Path: var path })
        {
            edit.Write(path, PinText.With(move.New.Request, path, edit.Read(path)));
            var raised = project.Deciding with { Written = move.New.Request };
            project = project with { Deciding = raised, CancelledBump = null };
        }
        var lockFile = move.Lock is null ? null : locks.Make(project, move.New);
        if (lockFile is not null)
            edit.Save(lockFile);
        // The files are written when the edit ends, so they never name a toolchain that failed to install.
        Install((move.New, lockFile?.HashesHere), () =>
            installer.Install(move.New, lockFile, $"{project.Deciding.Place}")
        );
        return move;
    }

    private ProjectMove? UpToDate(ProjectMove move, ProjectEdit edit)
    {
        var changed = move.Basis.Keys.FirstOrDefault(path =>
            !RepositoryFiles.IsSame(edit.Read(path), move.Basis[path])
        );
        if (changed is null)
            return move;
        files.SayStartingAgain(changed);
        return planner.ForProject(survey.Again(move.Module), move.MayRaise);
    }

    private void Install((GoRelease, KnownHashes?) download, Action install)
    {
        if (failedInstalls.GetValueOrDefault(download) is { } earlier)
            throw earlier;
        try
        {
            install();
        }
        catch (SourceException failure)
        {
            failedInstalls[download] = failure;
            throw;
        }
    }
}
