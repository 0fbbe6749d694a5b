using GoShim.Core.Configuration;
using GoShim.Core.Places;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>`goshim upgrade --pin`: moves each place that names a patch to the newest patch of its series.</summary>
public sealed class PlaceUpgrader(
    PlaceSurvey survey,
    Catalog catalog,
    ProjectEditor files,
    OtherManagersLock otherLock,
    TrackedEnvironment environment
)
{
    private IReadOnlyList<GoRelease> Published => field ??= catalog.Releases();

    /// <param name="mayEdit">False to list the outdated places, and move none.</param>
    /// <param name="ofProjects">The moves of the files that select a Go on this machine.</param>
    public PlacePlan Plan(Inventory inventory, bool mayEdit, IEnumerable<Upgrade> ofProjects)
    {
        var report = survey.Of(inventory);
        var plan = new PlacePlan([], [], mayEdit ? report.FileErrors : []);
        var edited = ofProjects.Select(move => move.Edit?.Path).ToHashSet();
        var places = report.Places.Where(each => each.IsCompared).Select(each => each.Place);
        foreach (var place in places.Where(place => !edited.Contains(place.File)))
            Recording(plan, place.File).Try(() => Add(plan, place, mayEdit));
        return plan;
    }

    /// <summary>The places of one repository all move, or none do.</summary>
    /// <param name="planned">The moves of the projects.</param>
    /// <param name="made">Those that could be made. The places of any other must not get ahead of it.</param>
    /// <returns>What was done.</returns>
    public PlacePlan Apply(PlacePlan plan, Inventory inventory, IEnumerable<Move> planned, IEnumerable<Move> made)
    {
        string RepositoryOf(string folder) => inventory.Ignored.RepositoryOf(folder) ?? inventory.Top;
        var failed = planned.ExceptBy(made.Select(move => move.What), move => move.What);
        var heldBack = failed.OfType<ProjectMove>().Select(move => RepositoryOf(move.Module.Module.Folder)).ToHashSet();
        var done = new PlacePlan([], [.. plan.Stuck], [.. plan.Errors]);
        foreach (var moves in plan.Moves.GroupBy(move => RepositoryOf(Path.GetDirectoryName(move.Place.File)!)))
        {
            if (heldBack.Contains(moves.Key))
                done.Stuck.AddRange(
                    moves.Select(move => new StuckPlace(move.Place, "the project's own Go has not moved"))
                );
            else
                Recording(done, moves.Key).Try(() => Write(moves, done));
        }
        return done;
    }

    private static Batch Recording(PlacePlan plan, string path) => new(error => plan.Errors.Add(new(path, error)));

    private void Write(IGrouping<string, PlaceMove> moves, PlacePlan done)
    {
        files.Edit(moves.Key, edit => PlacePlan.Write(moves, edit, otherLock));
        done.Moves.AddRange(moves);
    }

    private void Add(PlacePlan plan, Place place, bool mayEdit)
    {
        if (place.Request?.Fixed is not { } named)
            return;
        var newest = named.IsMicrosoft ? catalog.Newest(named.SeriesRequest) : named.SeriesRequest.Pick(Published);
        if (newest is null || !newest.IsNewerThan(named))
            return;
        if (mayEdit || !place.IsEditable)
            plan.Add(place, newest.Request, environment.Files);
        else
            plan.Stuck.Add(new(place, $"{newest} is newer; to update, run `{Advisor.RaisePin}`"));
    }
}
