using GoShim.Core.Files;
using GoShim.Core.Trust;

namespace GoShim.Core.Signing;

/// <summary>
/// A hidden list, in a release's folder, of the files that goshim wrote there and that no manifest and checksums can
/// show to be its own: what `sign-command` made of the checksums, and the packages of `release package`.
/// </summary>
public sealed class WrittenFiles(string folder)
{
    public const string Name = ".goshim-written";
    private const string Header = "# goshim-written 1\n";

    private string ListPath => Path.Join(folder, Name);

    public bool Exists => File.Exists(ListPath);

    public static GoShimException NotOverwritten(string path, string hint) =>
        new($"{path} is not a file that goshim wrote, and is not overwritten", hint);

    /// <summary>The names of the listed files that are still as goshim wrote them.</summary>
    public List<string> Unchanged()
    {
        var text = Encoding.UTF8.GetString(FileReader.Read(ListPath, Limits.SmallFile) ?? []);
        if (text != "" && !text.StartsWith(Header, StringComparison.Ordinal))
            throw new NewerFormatException($"{ListPath} was written by a newer goshim");
        var listed = text.Split('\n').Select(FileHash.ParseLine).OfType<FileHash>();
        return
        [
            .. listed
                .Where(file => Checksums.IsFileName(file.Name) && HashOf(file.Name) == file.Sha256)
                .Select(file => file.Name),
        ];
    }

    /// <summary>Adds those of these files that exist.</summary>
    public void Add(IEnumerable<string> names)
    {
        var present = Unchanged().Union(names).Where(name => File.Exists(Path.Join(folder, name)));
        var lines = string.Concat(present.Order(StringComparer.Ordinal).Select(name => $"{HashOf(name)}  {name}\n"));
        if (lines != "")
            AtomicFile.WriteText(ListPath, Header + lines);
    }

    private string? HashOf(string name) =>
        File.Exists(Path.Join(folder, name)) ? Sha256.OfFile(Path.Join(folder, name)) : null;
}
