namespace GoShim.Core.Text;

/// <summary>The lines that an edit removes from a file, and those that it puts in their place.</summary>
/// <param name="Line">The number of the first line that differs.</param>
public sealed record TextChange(string Path, int Line, IReadOnlyList<string> Removed, IReadOnlyList<string> Added)
{
    /// <summary>
    /// One change for each line that differs, if no line was added or removed. Otherwise one for all.
    /// </summary>
    public static IEnumerable<TextChange> LineByLine(string path, string before, string after)
    {
        var old = before.Split('\n');
        var now = after.Split('\n');
        if (old.Length != now.Length)
            return [Between(path, before, after)];
        var changed = Enumerable.Range(0, old.Length).Where(index => old[index] != now[index]);
        return changed.Select(index => new TextChange(path, index + 1, [old[index]], [now[index]]));
    }

    public static TextChange Between(string path, string before, string after)
    {
        var old = before.Split('\n');
        var now = after.Split('\n');
        var sameAtStart = old.AsSpan().CommonPrefixLength(now);
        var fromEnd = old.Skip(sameAtStart).Reverse().Zip(now.Skip(sameAtStart).Reverse());
        var sameAtEnd = fromEnd.TakeWhile(pair => pair.First == pair.Second).Count();
        return new(path, sameAtStart + 1, old[sameAtStart..^sameAtEnd], now[sameAtStart..^sameAtEnd]);
    }
}
