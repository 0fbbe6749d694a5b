using GoShim.Core;
using GoShim.Core.Places;
using GoShim.Core.Resolving;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

/// <summary>`goshim pin --check`.</summary>
internal static class PinCheckCommand
{
    public static int Run(Invocation call)
    {
        var inventory = Inventory.OfWhole(call.Project);
        var report = call.Parts.PlaceSurvey.Of(inventory);
        foreach (var error in report.Errors)
            call.Batch.Fail(error);
        if (!call.Batch.HasFailed && !report.Places.Exists(place => place.Projects.Count > 0))
            throw new GoShimException(
                "no file in this project asks for a Go release, so there is nothing to compare with",
                "run `goshim pin VERSION` first"
            );

        var disagreeing = report.Disagreeing;
        var compared = report.Places.FindAll(each => each.IsCompared);
        var floating = compared.Select(each => each.Floating).OfType<ProjectToolchain>();
        foreach (var project in floating.DistinctBy(project => project.Deciding))
            call.Batch.Fail(NothingToCompareWith(project));
        var doubtful = compared.FindAll(each => each.Doubt is not null && each.Disagreement is null);
        var omissions = doubtful.Select(each => new Omission($"{each.Place}", each.Doubt!)).Concat(inventory.Omissions);
        var count = Wording.Count(compared.Count - doubtful.Count, "place");
        call.Terminal.Print(ProjectOutput.TableOf(disagreeing, inventory.Top));
        call.Print($"compared {count} with the project's Go: {Verdict(disagreeing.Count)}");
        foreach (var line in ProjectOutput.Grouped(omissions, inventory.Top))
            call.Print($"not checked: {line}");
        if (disagreeing.Count == 0)
            return call.Outcome;
        var signs = disagreeing.Select(each => each.Place.Kind == PlaceKind.ToolchainLine ? "//" : "#").Distinct();
        var comments = string.Join(" or ", signs.Select(sign => $"`{sign} {Place.KeepComment}`"));
        call.Terminal.Notice($"run `goshim pin --everywhere`; to keep a difference, put the line {comments} above it");
        return ExitCode.Failed;
    }

    private static GoShimException NothingToCompareWith(ProjectToolchain project) =>
        new(
            $"{project.Deciding.Place} asks for {project.Committed} and has no lock file, so no place can be compared",
            "run `goshim lock` in its folder, or pin a series"
        );

    private static string Verdict(int disagreeing) =>
        disagreeing switch
        {
            0 => "none disagrees",
            1 => "1 disagrees",
            _ => $"{disagreeing} disagree",
        };
}
