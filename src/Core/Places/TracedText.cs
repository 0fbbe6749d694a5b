namespace GoShim.Core.Places;

/// <param name="Offset">The character's position in the file's text.</param>
/// <param name="IsVerbatim">False if the file spells it in another way there, as with an escape.</param>
internal readonly record struct Origin(int Offset, bool IsVerbatim = true, bool IsInMatrix = false);

/// <summary>
/// Text in which each character knows where in a file it came from. So after variables have been filled in, an edit
/// still finds the version's own characters.
/// </summary>
internal sealed record TracedText(string Text, Origin[] Origins)
{
    public static TracedText Empty { get; } = new("", []);

    public int Length => Text.Length;

    /// <summary>Null unless the file holds this very text in one piece.</summary>
    public Range? Characters
    {
        get
        {
            if (Length == 0)
                return null;
            var start = Origins[0].Offset;
            var isOnePiece = Origins
                .Index()
                .All(each => each.Item.IsVerbatim && each.Item.Offset == start + each.Index);
            return isOnePiece ? start..(start + Length) : null;
        }
    }

    public static TracedText At(int offset, string text) =>
        new(text, [.. Enumerable.Range(offset, text.Length).Select(each => new Origin(each))]);

    /// <summary>For text that the file spells in another way, from that position on.</summary>
    public static TracedText Near(int offset, string text) =>
        new(text, [.. Enumerable.Repeat(new Origin(offset, IsVerbatim: false), text.Length)]);

    public static TracedText Join(IReadOnlyList<TracedText> parts) =>
        new(string.Concat(parts.Select(part => part.Text)), [.. parts.SelectMany(part => part.Origins)]);

    public TracedText Slice(int start, int length) =>
        new(Text.Substring(start, length), Origins[start..(start + length)]);

    public TracedText Pick(List<int> indexes) =>
        new(string.Concat(indexes.Select(index => Text[index])), [.. indexes.Select(index => Origins[index])]);

    public TracedText Trim()
    {
        var start = Length - Text.AsSpan().TrimStart().Length;
        return Slice(start, Text.AsSpan().Trim().Length);
    }

    public TracedText InMatrix() =>
        this with
        {
            Origins = Array.ConvertAll(Origins, origin => origin with { IsInMatrix = true }),
        };
}
