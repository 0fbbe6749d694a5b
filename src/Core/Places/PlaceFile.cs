using GoShim.Core.Versions;

namespace GoShim.Core.Places;

/// <summary>A file's text, which gives each mention of Go its line, and the comments around it.</summary>
internal sealed record PlaceFile(string Path, string Text)
{
    public bool NamesGo => Has("golang") || Has("go-version");

    /// <summary>An image that is a variable, such as ${GO_IMAGE}, shows only by its name that it is Go's.</summary>
    public bool MayNameGo => NamesGo || Has("go_") || Has("_go") || Has("goversion");

    public bool IsKeptWhole => HasKeepComment(Lines[0]);

    private string[] Lines => field ??= Text.Split('\n');

    private List<int> LineEnds => field ??= [.. Enumerable.Range(0, Text.Length).Where(index => Text[index] == '\n')];

    public Place PlaceAt(int line, PlaceKind kind, string text, Request? request) =>
        new(Path, line, kind, text, request is { IsForeign: false } ? request : null)
        {
            IsKept = IsKept(line),
            Doubt = request is { IsForeign: false } ? null : "it names no release of Go",
        };

    /// <summary>
    /// A variable that several images use is one place, which is not edited if any of them must not be.
    /// </summary>
    public List<Place> PlacesOf(IEnumerable<Mention> mentions, bool isYaml)
    {
        var byVersion = mentions.GroupBy(mention => (OffsetOf(mention), mention.Request));
        var merged = byVersion
            .OrderBy(same => same.Key.Item1)
            .Select(same => same.Select(each => PlaceOf(each, isYaml)));
        return [.. merged.Select(uses => uses.Aggregate(Merge))];
    }

    private static Place Merge(Place first, Place other) =>
        first with
        {
            Doubt = first.Doubt ?? other.Doubt,
            IsInMatrix = first.IsInMatrix && other.IsInMatrix,
            IsKept = first.IsKept || other.IsKept,
            Characters = other.Characters is null || first.IsInMatrix != other.IsInMatrix ? null : first.Characters,
        };

    /// <summary>In a version such as 1.${MINOR}, the last character is the one that tells it from others.</summary>
    private static int OffsetOf(Mention mention) => mention.Version.Origins[^1].Offset;

    private static bool HasKeepComment(string line) =>
        line.Replace(" ", "") is var compact
        && (
            compact.Contains("#goshim:keep", StringComparison.Ordinal)
            || compact.Contains("//goshim:keep", StringComparison.Ordinal)
        );

    private bool Has(string word) => Text.Contains(word, StringComparison.OrdinalIgnoreCase);

    private Place PlaceOf(Mention mention, bool isYaml)
    {
        var version = mention.Version;
        var line = LineOf(OffsetOf(mention));
        var isOfUnknownMatrix = mention.Request is null && version.Text.Contains("matrix.", StringComparison.Ordinal);
        var place = new Place(Path, line, mention.Kind, WithShortDigest(mention.Whole.Text), mention.Request)
        {
            Doubt = mention.Doubt,
            IsInMatrix = isOfUnknownMatrix || version.Origins.Any(origin => origin.IsInMatrix),
            IsKept = IsKept(line) || IsKept(LineOf(mention.Use)),
            Characters = mention.IsEditable ? version.Characters : null,
            IsUnquoted = isYaml && version.Characters is { } range && StandsAlone(range),
        };
        if (!place.IsUnquoted || !PlaceText.LosesZeroAsNumber(version.Text))
            return place;
        return place with
        {
            Request = null,
            Characters = null,
            Doubt = "without quotes, YAML reads it as a number and drops the last zero",
        };
    }

    private static string WithShortDigest(string image)
    {
        const string Mark = "@sha256:";
        var mark = image.IndexOf(Mark, StringComparison.Ordinal);
        return mark < 0 ? image : $"{image[..mark]}{Mark}...";
    }

    private bool StandsAlone(Range range)
    {
        var before = Text.AsSpan(..range.Start);
        var after = Text.AsSpan(range.End..);
        return before is [.., ' ' or '[' or ','] && after is [] or [' ' or '\t' or '\n' or ',' or ']' or '}', ..];
    }

    private int LineOf(int offset)
    {
        var found = LineEnds.BinarySearch(offset);
        return 1 + (found < 0 ? ~found : found);
    }

    /// <summary>Docker allows no comment after an instruction, so the comment may also be the line above.</summary>
    private bool IsKept(int line)
    {
        var above = Lines.ElementAtOrDefault(line - 2)?.TrimStart() ?? "";
        var isAboveComment = above is ['#', ..] or ['/', '/', ..];
        return HasKeepComment(Lines.ElementAtOrDefault(line - 1) ?? "") || (isAboveComment && HasKeepComment(above));
    }
}
