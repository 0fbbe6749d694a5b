using GoShim.Core.Configuration;
using GoShim.Core.Places;
using GoShim.Core.Projects;
using GoShim.Core.Reports;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>An edit of a place that does not select the project's Go. Nothing happens until it is written.</summary>
/// <param name="Basis">The content of the file that the move was worked out from.</param>
public sealed record PlaceMove(Place Place, Request New, byte[] Basis)
    : Upgrade($"{Place}", NameOf(Place.Request!), NameOf(New))
{
    internal static string NameOf(Request request) => request.Fixed?.Name ?? $"{request}";
}

/// <summary>A place that should move, and does not.</summary>
public sealed record StuckPlace(Place Place, string Why)
{
    public string From => PlaceMove.NameOf(Place.Request!);
}

/// <summary>The moves of some places.</summary>
public sealed record PlacePlan(List<PlaceMove> Moves, List<StuckPlace> Stuck, List<FileError> Errors)
{
    public static PlacePlan Empty => new([], [], []);

    /// <summary>Adds a move or, where that takes more than the version's characters, the reason.</summary>
    internal void Add(Place place, Request request, RepositoryFiles files)
    {
        if (!place.IsEditable)
        {
            var why = place.Doubt ?? "goshim cannot change that version alone";
            var digest = place.Doubt == Place.FixedByDigest ? ", with that image's digest" : "";
            Stuck.Add(new(place, $"{why}, so change it to {request} yourself{digest}"));
            return;
        }
        ProjectEdit.RequireWritable(place.File);
        var basis = files.Read(place.File, Limits.ModuleFile)!;
        var edited = PlaceText.With([(place, request)], basis).ToBytes(place.File);
        var change = TextChange.Between(place.File, TextFile.Decode(basis).Text, TextFile.Decode(edited).Text);
        Moves.Add(new(place, request, basis) { Edit = change });
    }

    internal static void Write(IEnumerable<PlaceMove> moves, ProjectEdit edit, OtherManagersLock otherLock)
    {
        foreach (var ofFile in moves.GroupBy(move => move.Place.File))
        {
            var basis = ofFile.First().Basis;
            if (!RepositoryFiles.IsSame(edit.Read(ofFile.Key), basis))
                throw new EditConflictException(ofFile.Key);
            edit.Write(ofFile.Key, PlaceText.With([.. ofFile.Select(move => (move.Place, move.New))], basis));
            if (ofFile.First().Place.Kind == PlaceKind.Pin)
                otherLock.WarnOfEdit(ofFile.Key);
        }
    }
}
