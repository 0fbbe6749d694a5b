namespace GoShim.Core.Trust;

/// <summary>
/// Go's h1 module hash: the SHA-256 of a list of the module's file names and file hashes. It does not depend on how the
/// files were archived.
/// </summary>
public static class ModuleHash
{
    public static string Of(string prefix, IEnumerable<FileHash> files) =>
        "h1:" + Convert.ToBase64String(Sha256.Digest(FileHash.List(files, prefix)));

    public static bool IsWellFormed(string text) =>
        text is ['h', '1', ':', .. var digest, '=']
        && digest.Length == 43
        && digest.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '+' or '/');
}
