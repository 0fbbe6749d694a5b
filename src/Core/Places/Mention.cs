using GoShim.Core.Versions;

namespace GoShim.Core.Places;

/// <summary>An image or a `go-version` that names a Go, before it is given a line of its file.</summary>
/// <param name="Whole">The image's reference or the version, with its variables filled in.</param>
/// <param name="Version">The part that is the version, or that stands where a version would.</param>
/// <param name="Request">Null if goshim cannot work it out.</param>
internal sealed record Mention(PlaceKind Kind, TracedText Whole, TracedText Version, Request? Request)
{
    private const string Image = "golang";

    public string? Doubt { get; init; }

    /// <summary>True if other characters in the place of <see cref="Version"/> would name another Go.</summary>
    public bool IsEditable { get; init; }

    /// <summary>The position of the image or the `go-version` itself, where the version is a variable's.</summary>
    public int Use { get; private init; }

    private static Request Newest => new ChannelRequest(Old: false);

    /// <returns>Null for any other image than `golang`, which may have a registry before it.</returns>
    public static Mention? OfImage(TracedText reference)
    {
        reference = reference.Trim();
        if (AfterImageName(reference.Text) is not { } afterName)
            return IsVariableForGo(reference.Text) ? Unknown(PlaceKind.Image, reference, reference) : null;
        var digest = reference.Text.IndexOf('@', afterName);
        var end = digest < 0 ? reference.Length : digest;
        var mention =
            afterName == end
                ? new(PlaceKind.Image, reference, reference, Newest)
                : OfTag(reference, reference[(afterName + 1)..end]);
        return digest < 0 ? mention : mention with { Doubt = Place.FixedByDigest, IsEditable = false };
    }

    /// <summary>Reads `go-version` as setup-go does: a SemVer version or range, `stable` or `oldstable`.</summary>
    public static Mention OfSetupGo(TracedText value)
    {
        value = value.Trim();
        var text = value.Text;
        var request = text is "1" or "1.x" or "1.*" or "1.x.x" or "x" or "*" ? Newest : Request.TryParse(text);
        if (request is ChannelRequest)
            return new(PlaceKind.SetupGo, value, value, request);
        if (request is not (ExactRequest or SeriesRequest))
            return Unknown(PlaceKind.SetupGo, value, value);

        var start = text.AsSpan().IndexOfAnyInRange('0', '9');
        var version = value[start..(text.EndsWith(".x", StringComparison.Ordinal) || text[^1] == '*' ? ^2 : ^0)];
        var isOneVersion = text.AsSpan().IndexOfAny("<> ") < 0;
        return new(PlaceKind.SetupGo, value, version, request) { IsEditable = isOneVersion };
    }

    public static Mention OfVersionFile(TracedText name) =>
        new(PlaceKind.SetupGo, name, name, Request: null) { Doubt = "setup-go reads that file by rules of its own" };

    /// <summary>What a value of a file names, for each combination of its variables.</summary>
    public static List<Mention> AllIn(
        TracedText? written,
        Func<TracedText, List<TracedText>> fill,
        Func<TracedText, Mention?> read
    )
    {
        if (written is not { Length: > 0 })
            return [];
        var filled = fill(written).Where(text => text.Text.Trim() != "");
        return [.. filled.Select(read).OfType<Mention>().Select(mention => mention.UsedAt(written))];
    }

    public Mention UsedAt(TracedText written) => this with { Use = written.Origins[0].Offset };

    private static Mention Unknown(PlaceKind kind, TracedText whole, TracedText version) =>
        new(kind, whole, version, Request: null)
        {
            Doubt = version.Text.Contains('$')
                ? "its version is a variable that goshim cannot work out"
                : "it names no one series of Go",
        };

    private static Mention OfTag(TracedText reference, TracedText tag)
    {
        var words = tag.Text.Split('-');
        var version = tag[..words[0].Length];
        var isVariant = words[0] is [>= 'a' and <= 'z', ..] and not ("tip" or "rc") && !words[0].Contains('$');
        if (isVariant || words[0] == "1")
            return new(PlaceKind.Image, reference, version, Newest);
        if (Request.ParseVersion(words[0]) is not { } request)
            return Unknown(PlaceKind.Image, reference, tag.Length == 0 ? reference : tag);
        // Other publishers number their builds of each release, as in 1.27.5-1 and 1.27.5-debian-12-r3.
        var hasBuildNumber = words is [_, [>= '0' and <= '9', ..], ..] or [_, .., ['r', >= '0' and <= '9', ..]];
        return new(PlaceKind.Image, reference, version, request)
        {
            IsEditable = !hasBuildNumber && !words.Contains("rc"),
        };
    }

    /// <summary>The registry may be a variable whose value is unknown, with or without a slash after it.</summary>
    private static int? AfterImageName(string reference)
    {
        for (var start = 0; (start = reference.IndexOf(Image, start, StringComparison.Ordinal)) >= 0; start++)
        {
            var end = start + Image.Length;
            var startsName = start == 0 || reference[start - 1] is '/' or '}';
            var endsName = end == reference.Length || reference[end] is ':' or '@';
            if (startsName && endsName && !reference.AsSpan(end).Contains('/'))
                return end;
        }
        return null;
    }

    /// <summary>
    /// True for an image such as ${GO_IMAGE}, of which only the variable's name says that it is Go's.
    /// </summary>
    private static bool IsVariableForGo(string reference)
    {
        var words = reference.ToLowerInvariant().Split(['$', '{', '}', '_', '-', '.', ' ', ':']);
        return reference.StartsWith('$') && !reference.Contains('/') && words.Any(word => word is "go" or Image);
    }
}
