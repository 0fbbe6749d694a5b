namespace GoShim.Core.Calls;

/// <summary>The operand of `go install pkg@version` and `go run pkg@version`.</summary>
public sealed record RemotePackage(string ImportPath, string Version)
{
    /// <summary>True for v1.2.3 and for a commit's hash. `latest`, `v1.2` and a branch can move.</summary>
    public bool IsAtFixedVersion => IsFullVersion || IsCommit;

    private bool IsFullVersion =>
        Version is ['v', .. var rest] && rest.Split('-', '+')[0].Split('.') is [_, _, _] parts && parts.All(IsNumber);

    private bool IsCommit => Version.Length is >= 7 and <= 40 && Version.All(char.IsAsciiHexDigitLower);

    /// <returns>Null for a folder or a file whose name has an "@".</returns>
    public static RemotePackage? TryParse(string? operand)
    {
        if (operand?.Split('@', 2) is not [var importPath, var version])
            return null;
        var isPath = operand[0] is '.' or '/' || Path.IsPathRooted(operand);
        return isPath || operand.EndsWith(".go", StringComparison.Ordinal) ? null : new(importPath, version);
    }

    /// <summary>
    /// Where Go's module cache may have the go.mod of this package. The module's path is a prefix of the import path,
    /// and Go prefers the longest. A shorter prefix counts only if its files include the package: golang.org/x/tools
    /// has versions of the same names as golang.org/x/tools/gopls, which is another module.
    /// </summary>
    /// <param name="exists">Tells whether a path exists.</param>
    public IEnumerable<string> GoModPathsIn(string moduleCache, Func<string, bool> exists)
    {
        var elements = ImportPath.Split('/').TakeWhile(element => !element.Contains("...")).ToArray();
        var version = Escaped(Version);
        for (var count = elements.Length; count > 0; count--)
        {
            var module = Escaped(string.Join('/', elements[..count]));
            var packageFolder = Path.Join([moduleCache, $"{module}@{version}", .. elements[count..]]);
            if (count == elements.Length || exists(packageFolder))
                yield return Path.Join(moduleCache, "cache", "download", module, "@v", $"{version}.mod");
        }
    }

    public override string ToString() => $"{ImportPath}@{Version}";

    private static bool IsNumber(string text) => text != "" && text.All(char.IsAsciiDigit);

    /// <summary>The module cache spells "A" as "!a", for file systems that ignore case.</summary>
    public static string Escaped(string text) =>
        string.Concat(
            text.Select(letter => char.IsAsciiLetterUpper(letter) ? $"!{char.ToLowerInvariant(letter)}" : $"{letter}")
        );
}
