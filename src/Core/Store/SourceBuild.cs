using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Core.Store;

/// <summary>
/// The record of how goshim built a Go from source. It is kept in that GOROOT, as lines of "key value".
/// </summary>
/// <param name="Url">
/// The git repository's address. An http(s) URL has no login or query, and that of `tip-url` has a hidden path.
/// </param>
/// <param name="Ref">What was asked for: HEAD, a branch, a tag or a commit.</param>
/// <param name="IsBranch">True if the ref can move to another commit.</param>
public sealed record SourceBuild(string Url, string Ref, bool IsBranch, string Commit)
{
    /// <summary>The name that means Go's main branch, unless the user has linked it to something else.</summary>
    public const string Tip = "tip";
    private const string Header = "goshim-build 1";

    public string ShownUrl => Url.Contains("://", StringComparison.Ordinal) ? Address.Redact(Url) : Url;

    public string ShortCommit => Commit[..Math.Min(12, Commit.Length)];

    /// <returns>Null for any toolchain that goshim did not build.</returns>
    public static SourceBuild? Of(Toolchain? toolchain) =>
        toolchain?.Kind == ToolchainKind.Linked ? In(toolchain.Root) : null;

    public static SourceBuild? In(string root)
    {
        var path = Path.Join(root, OwnFiles.BuildMarker);
        var lines = Encoding.UTF8.GetString(FileReader.Read(path, Limits.SmallFile) ?? []).Split('\n');
        if (lines[0] != Header)
            return lines[0].StartsWith("goshim-build ", StringComparison.Ordinal)
                ? throw new NewerFormatException($"{path} was written by a newer goshim")
                : null;
        string Value(string key) =>
            Array.Find(lines, line => line.StartsWith(key + " ", StringComparison.Ordinal))?[(key.Length + 1)..] ?? "";
        return new(Value("url"), Value("ref"), Value("branch") == "yes", Value("commit"));
    }

    public void WriteTo(string root)
    {
        var text = $"{Header}\nurl {Url}\nref {Ref}\nbranch {(IsBranch ? "yes" : "no")}\ncommit {Commit}\n";
        AtomicFile.WriteText(Path.Join(root, OwnFiles.BuildMarker), text);
    }
}
