using GoShim.Core.Configuration;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>
/// Works out the move to the newest release that a project or a request can take. It asks the sources, and writes
/// nothing. Each method returns null if there is no such move.
/// </summary>
public sealed class MovePlanner(
    Catalog catalog,
    ToolchainResolver resolver,
    AgeLimit ageLimit,
    ToolchainLockBuilder locks,
    PinEditor pins,
    TrackedEnvironment environment
)
{
    /// <summary>Why an upgrade does not move this choice to a newer release.</summary>
    internal static string WhyStays(Choice choice) =>
        choice.Declaration?.Kind switch
        {
            DeclarationKind.GoLine => $"its `go` line selects {choice.Request}",
            DeclarationKind.ToolchainLine => "its `toolchain` line names that release",
            _ => $"it {(choice.Reason.IsPin ? "pins" : "asks for")} {choice.Request}",
        };

    internal RequestMove? ForRequest(Request request, GoRelease current, Reason? askedBy = null)
    {
        var newest = catalog.Newest(request, askedBy?.ToString());
        return newest.IsNewerThan(current) ? new(request, current, newest, askedBy ?? Reason.CommandLine) : null;
    }

    /// <param name="mayRaise">True to edit a declaration that names one release. Otherwise only a lock moves.</param>
    internal ProjectMove? ForProject(SurveyedModule module, bool mayRaise) =>
        environment.Files.Without(path => module.Ignored?.Contains(path) == true, () => MoveOf(module, mayRaise));

    private ProjectMove? MoveOf(SurveyedModule module, bool mayRaise)
    {
        if (module.Project is not { } project)
            return module.Choice is null ? throw module.Error! : null;
        var lockFile = project.ReadableLock();
        var raises = mayRaise && project.CanBeRaised;
        if ((raises ? Raised(project) : MovedLock(project)) is not var (from, to) || !to.IsNewerThan(from))
            return null;

        var file = project.Deciding.File;
        string[] basis = [file, project.LockPath];
        return new(raises ? file : project.LockPath, from, to, module, mayRaise)
        {
            Edit = raises ? pins.Preview(file, to.Request) : null,
            Lock = lockFile?.Path,
            Basis = basis.ToDictionary(path => path, path => environment.Files.Read(path, Limits.ModuleFile)),
        };
    }

    private (GoRelease From, GoRelease To)? Raised(ProjectToolchain project)
    {
        var exact = project.Choice;
        var anyAge = exact with { OldestRule = OldestRule.Waived };
        var from = exact.Request.Fixed ?? resolver.DecideExactly(anyAge, Access.Query).RequireWinner().Release!;
        var to = catalog.Newest(from.SeriesRequest, $"{exact.Reason}");
        if (ageLimit.FloorAbove(to.Version, exact) is not { } floor)
            return (from, to);
        if (floor.Series != to.Version.Series)
            return null;
        throw new GoShimException(
            $"the `oldest` setting demands {floor.Name} for {exact.Reason}, but the newest that a source has is {to}",
            $"add {floor.Name} to your mirror or proxy"
        );
    }

    private (GoRelease From, GoRelease To)? MovedLock(ProjectToolchain project)
    {
        if (project.Lock.File?.Release is not { } from)
            return null;
        if (project.Lock.Stale is { } stale && stale != project.Lock.TooOldForModule)
            throw new GoShimException(stale, "run `goshim lock` first");
        try
        {
            return (from, locks.Choose(project, move: true));
        }
        catch (BelowOldestException) when (ageLimit.Narrow(project.Choice, from.SeriesRequest) is not null)
        {
            // A later patch is allowed, but needs an edit of the declaration. The upgrade ends by saying so.
            return null;
        }
    }
}
