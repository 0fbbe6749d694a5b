namespace GoShim.Core.Files;

/// <summary>Operations on paths as strings. None of them accesses the disk.</summary>
public static class Paths
{
    private static StringComparison Comparison =>
        OperatingSystem.IsWindows() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;

    /// <summary>An absolute path without ".", ".." or a separator at the end.</summary>
    public static string Clean(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    public static bool Same(string? left, string? right) => string.Equals(left, right, Comparison);

    /// <summary>True if the path is inside the folder, or is the folder itself.</summary>
    public static bool IsWithin(string path, string folder)
    {
        if (!path.StartsWith(folder, Comparison))
            return false;
        return path.Length == folder.Length
            || path[folder.Length] == Path.DirectorySeparatorChar
            || Path.EndsInDirectorySeparator(folder);
    }

    /// <summary>The path from a folder to something within it, with forward slashes on every system.</summary>
    public static string PortableName(string folder, string path) =>
        Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>The folder, then each one above it.</summary>
    public static IEnumerable<string> Upwards(string? folder)
    {
        for (; folder is not null; folder = Path.GetDirectoryName(folder))
            yield return folder;
    }

    /// <summary>
    /// The folders of a PATH. Relative ones are left out: they would let a cloned repository supply a program.
    /// </summary>
    public static IEnumerable<string> SearchFolders(string? searchPath) =>
        (searchPath ?? "")
            .Split(Path.PathSeparator)
            .Select(entry => OperatingSystem.IsWindows() ? entry.Trim('"') : entry)
            .Where(Path.IsPathFullyQualified)
            .Select(Clean);

    /// <summary>True for a name that stays inside the folder it is joined to, on every system.</summary>
    public static bool IsPlainName(string name) =>
        name is [not ('.' or '-'), ..] and { Length: <= 200 }
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_' or '+');
}
