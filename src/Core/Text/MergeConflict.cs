namespace GoShim.Core.Text;

/// <summary>The first marker that git left in a file which it could not merge.</summary>
public sealed record MergeConflict(string Path, int Line)
{
    /// <returns>Null if the file has no conflict.</returns>
    public static MergeConflict? Find(string path, ReadOnlySpan<byte> content)
    {
        var number = 0;
        foreach (var line in content.Split((byte)'\n'))
        {
            number++;
            if (content[line].StartsWith("<<<<<<< "u8))
                return new(path, number);
        }
        return null;
    }

    /// <summary>
    /// The lines of the file as each of the two branches has it. A file with no conflict gives the same twice.
    /// </summary>
    public static List<string>[] Sides(string text)
    {
        List<string> ours = [];
        List<string> theirs = [];
        List<string>[] receivers = [ours, theirs];
        foreach (var line in text.ReplaceLineEndings("\n").Split('\n'))
        {
            if (line.StartsWith("<<<<<<<", StringComparison.Ordinal))
                receivers = [ours];
            else if (line.StartsWith("|||||||", StringComparison.Ordinal))
                receivers = []; // The common ancestor's lines, which both branches have changed.
            else if (line.StartsWith("=======", StringComparison.Ordinal))
                receivers = [theirs];
            else if (line.StartsWith(">>>>>>>", StringComparison.Ordinal))
                receivers = [ours, theirs];
            else
                Array.ForEach(receivers, side => side.Add(line));
        }
        return [ours, theirs];
    }

    public GoShimException ToError(string hint = "resolve the conflict first") =>
        new($"{Path}:{Line}: the file has a merge conflict", hint);
}
