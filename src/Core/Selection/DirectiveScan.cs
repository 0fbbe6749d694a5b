using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// Finds, line by line, the directives of a go.mod or go.work that were added after Go learnt to switch, and the
/// folders that a go.work uses.
/// </summary>
internal struct DirectiveScan
{
    private bool inBlock;
    private bool isUse;

    public Requirement? Newest { get; private set; }

    /// <summary>Null if there is none.</summary>
    public List<string>? Uses { get; private set; }

    public void Read(ReadOnlySpan<char> line)
    {
        var comment = line.IndexOf("//");
        var code = comment < 0 ? line : line[..comment].TrimEnd();
        // Within a block a line begins with its subject, and a module may be called "tool".
        if (inBlock)
        {
            inBlock = !code.StartsWith(')');
            if (inBlock && isUse)
                AddUse(code);
            return;
        }
        inBlock = code.EndsWith('(');

        var endOfWord = code.IndexOfAny(' ', '\t', '(');
        isUse = endOfWord >= 0 && code[..endOfWord] is "use";
        if (isUse && !inBlock)
            AddUse(code[endOfWord..]);
        if (endOfWord < 0 || FirstSeriesWith(code[..endOfWord]) is not { } series)
            return;
        var version = GoVersion.Parse(series);
        if (Newest is null || version > Newest.Version)
            Newest = new($"the `{code[..endOfWord]}` directive", version);
    }

    private void AddUse(ReadOnlySpan<char> folder)
    {
        var bare = folder.Trim().Trim("\"`");
        if (!bare.IsEmpty && !bare.Contains('\0'))
            (Uses ??= []).Add(bare.ToString());
    }

    private static string? FirstSeriesWith(ReadOnlySpan<char> directive) =>
        directive switch
        {
            "godebug" => "1.23",
            "tool" => "1.24",
            "ignore" => "1.25",
            _ => null,
        };
}
