namespace GoShim.Core.Text;

/// <summary>Finds the markers that git leaves in a file that it could not merge.</summary>
public static class MergeConflict
{
    /// <param name="content">Null for a file that does not exist.</param>
    public static void RequireNone(string path, ReadOnlySpan<byte> content, string hint = "resolve the conflict first")
    {
        var number = 0;
        foreach (var line in content.Split((byte)'\n'))
        {
            number++;
            if (content[line].StartsWith("<<<<<<< "u8))
                throw new GoShimException($"{path}:{number}: the file has a merge conflict", hint);
        }
    }
}
