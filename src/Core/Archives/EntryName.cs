namespace GoShim.Core.Archives;

/// <summary>The rules for names inside an archive.</summary>
public static class EntryName
{
    private const int Longest = 1024;

    /// <summary>
    /// Returns the entry's path relative to the prefix, or "" for the top folder itself. Throws for any name that could
    /// be written outside that folder.
    /// </summary>
    public static string Relative(string name, string prefix)
    {
        var path = name.AsSpan();
        while (path.StartsWith("./"))
            path = path[2..];
        var isTopFolder = prefix != "" && path.SequenceEqual(prefix.AsSpan()[..^1]);
        if (path is "" or "." || isTopFolder)
            return "";
        if (!path.StartsWith(prefix) || path[0] == '/' || path.Length > Longest)
            throw Outside(name);
        path = path[prefix.Length..].TrimEnd('/');
        foreach (var part in path.Split('/'))
        {
            if (!path.IsEmpty && !IsSafe(path[part]))
                throw Outside(name);
        }
        return path.ToString();
    }

    /// <summary>True for the files that Go runs.</summary>
    public static bool IsProgram(string name) =>
        name.StartsWith("bin/", StringComparison.Ordinal) || name.StartsWith("pkg/tool/", StringComparison.Ordinal);

    /// <summary>
    /// True for the files that Go's release packer marks as executable. The name must decide, because Go's zips carry
    /// no file modes.
    /// </summary>
    internal static bool IsExecutable(string name) =>
        IsProgram(name)
        || Path.GetExtension(name.AsSpan()) is ".bash" or ".sh" or ".pl" or ".rc"
        || (name.EndsWith("_exec", StringComparison.Ordinal) && Path.GetFileName(name.AsSpan()).StartsWith("go_"));

    internal static bool IsSafe(ReadOnlySpan<char> part) =>
        part is not ("" or "." or "..")
        && !part.Contains('\\')
        && !part.ContainsAnyInRange('\0', '\x1F')
        && (!OperatingSystem.IsWindows() || IsSafeOnWindows(part));

    // On Windows a colon names a drive or an alternate data stream, a trailing dot or space is dropped, and names such
    // as NUL are devices in every folder.
    private static bool IsSafeOnWindows(ReadOnlySpan<char> part) =>
        !part.Contains(':') && part[^1] is not ('.' or ' ') && !IsDevice(part.ToString().ToUpperInvariant());

    private static bool IsDevice(string name) =>
        name is "CON" or "PRN" or "AUX" or "NUL"
        || (name is [_, _, _, >= '1' and <= '9'] && name[..3] is "COM" or "LPT");

    private static ArchiveException Outside(string name) =>
        new($"its entry {Wording.Quote(name)} would land outside the toolchain's or the tool's folder");
}
