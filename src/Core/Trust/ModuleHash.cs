using System.Security.Cryptography;
using GoShim.Core.Streams;

namespace GoShim.Core.Trust;

/// <summary>
/// Go's h1 module hash: the SHA-256 of a list of the module's file names and file hashes. It does not depend on how the
/// files were archived.
/// </summary>
public static class ModuleHash
{
    public static string Of(string prefix, FileHashCollection files)
    {
        SystemCrypto.Require();
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var list = new WriteOnlyStream(hash.AppendData);
        files.WriteList(list, prefix);
        return "h1:" + Convert.ToBase64String(hash.GetCurrentHash());
    }

    public static bool IsWellFormed(string text) =>
        text is ['h', '1', ':', .. var digest, '=']
        && digest.Length == 43
        && digest.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '+' or '/');
}
