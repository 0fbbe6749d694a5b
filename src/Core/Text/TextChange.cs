namespace GoShim.Core.Text;

/// <summary>The lines that an edit removes from a file, and those that it puts in their place.</summary>
/// <param name="Line">The number of the first line that differs.</param>
public sealed record TextChange(string Path, int Line, IReadOnlyList<string> Removed, IReadOnlyList<string> Added)
{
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
