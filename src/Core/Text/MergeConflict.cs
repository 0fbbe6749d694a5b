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

    public GoShimException ToError(string hint = "resolve the conflict first") =>
        new($"{Path}:{Line}: the file has a merge conflict", hint);
}
