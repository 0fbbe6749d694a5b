using GoShim.Core.Formats;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Places;

/// <summary>Writes other versions into the places of one file, and changes nothing else in it.</summary>
internal static class PlaceText
{
    /// <param name="content">The file, as it was when the places were read.</param>
    public static TextFile With(IReadOnlyList<(Place Place, Request New)> changes, byte[] content)
    {
        if (changes is [{ Place.Characters: null } declared])
            return PinText.With(declared.New, declared.Place.File, content);
        var file = TextFile.Decode(content);
        var text = file.Text;
        // From the last to the first, because each edit shifts the text after it.
        foreach (
            var (place, request) in changes.OrderByDescending(change => change.Place.Characters!.Value.Start.Value)
        )
        {
            var range = place.Characters!.Value;
            text = text[..range.Start] + Spelling(place, request) + text[range.End..];
        }
        return file with { Text = text };
    }

    public static bool LosesZeroAsNumber(string version) => version.Split('.') is [_, [_, .., '0']];

    private static string Spelling(Place place, Request request)
    {
        var version = request.Floor!;
        if (place.Kind == PlaceKind.SetupGo && version.IsPrerelease)
            return $"{version.Series.FirstRelease}-{version.Kind}.{version.Number}";
        return place.IsUnquoted && LosesZeroAsNumber($"{request}") ? $"'{request}'" : $"{request}";
    }
}
