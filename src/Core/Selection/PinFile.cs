using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What a pin file asks for, and on which line.</summary>
public sealed record PinFile(string Path, int Line, Request Request)
{
    private const string GoVersionFile = ".go-version",
        ToolVersionsFile = ".tool-versions";

    public static IReadOnlyList<string> Names { get; } = [ProjectFile.Name, GoVersionFile, ToolVersionsFile];

    /// <returns>Null if the file names no Go.</returns>
    public static PinFile? Parse(string path, ReadOnlySpan<byte> bytes, IReporter reporter)
    {
        var file = TextFile.Decode(bytes);
        var name = System.IO.Path.GetFileName(path);
        if (name == ProjectFile.Name)
            return ProjectFile.VersionOf(ProjectFile.ParseForLaunch(file, path, reporter)) is { } value
                ? Create(path, value.Line, value.AsScalar())
                : null;

        var number = 0;
        foreach (var whole in file.Text.Split('\n'))
        {
            number++;
            var line = (whole.IndexOf('#') is >= 0 and var comment ? whole[..comment] : whole).Trim();
            if (name == GoVersionFile && line != "")
                return Create(path, number, line.Trim('"', '\''));
            // Further versions on the line are asdf's fallbacks, for when the first is not installed.
            if (
                line.Split((char[]?)null, 3, StringSplitOptions.RemoveEmptyEntries)
                is ["go" or "golang", .. var versions]
            )
                return Create(path, number, versions.FirstOrDefault("").Replace("prefix:", ""));
        }
        return null;
    }

    private static PinFile Create(string path, int line, string text) =>
        new(path, line, Request.Parse(text, $"{path}:{line}"));
}
