using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Formats;

/// <summary>go-toolchain.toml, goshim's own.</summary>
internal sealed class ProjectFileFormat : IPinFormat
{
    public string FileName => ProjectFile.Name;

    public PinFile? Read(TextFile file, string path, IReporter reporter)
    {
        var version = ProjectFile.VersionOf(ProjectFile.ParseForLaunch(file, path, reporter));
        return version is null ? null : PinFile.Of(path, version.Line, version.AsScalar());
    }

    public TextFile Write(TextFile file, string path, Request request)
    {
        var editor = new TomlEditor(file, path);
        editor.Root.RequireFormat(ProjectFile.Format);
        foreach (var key in ProjectFile.VersionKeys(editor.Root))
            editor.Set(ProjectFile.ToolchainTable, key, TomlEditor.Quote($"{request}"));
        return editor.ValidContent;
    }
}

/// <summary>.go-version, in goenv's format: a version on a line of its own.</summary>
internal sealed class GoVersionFormat : IPinFormat
{
    public string FileName => ".go-version";

    public PinFile? Read(TextFile file, string path, IReporter reporter)
    {
        var line = file.LinesWithoutComments().FirstOrDefault();
        return line is null ? null : PinFile.Of(path, line.Number, SpellingOn(line));
    }

    public TextFile Write(TextFile file, string path, Request request)
    {
        if (file.LinesWithoutComments().FirstOrDefault() is not { } line)
            return file.WithNewLine($"{request}");
        var earlier = SpellingOn(line);
        if (Request.TryParse(earlier) is null)
            throw new GoShimException(
                $"{path}:{line.Number}: {Wording.Quote(earlier)} is not a Go version, so goshim does not overwrite it",
                "correct that line, or remove the file"
            );
        return file.WithLine(line.Number, text =>
            TextFile.ReplaceFirst(text, earlier, PinFile.SpeltLike(earlier, request))
        );
    }

    private static string SpellingOn(TextLine line) => line.Text.Trim('"', '\'');
}

/// <summary>.tool-versions, in asdf's format: a line for each tool.</summary>
internal sealed class ToolVersionsFormat : IPinFormat
{
    public string FileName => ".tool-versions";

    public PinFile? Read(TextFile file, string path, IReporter reporter)
    {
        if (LineForGo(file) is not { } line)
            return null;
        // Further versions on the line are asdf's fallbacks, for when the first is not installed.
        var first = TextFile.Words(line.Text).ElementAtOrDefault(1) ?? "";
        return PinFile.Of(path, line.Number, first.Replace("prefix:", ""));
    }

    public TextFile Write(TextFile file, string path, Request request)
    {
        if (LineForGo(file) is not { } line)
            return file.WithNewLine($"golang {request}");
        var words = TextFile.Words(line.Text);
        var changed = words is [var tool, var earlier, ..]
            ? tool + TextFile.ReplaceFirst(line.Text[tool.Length..], earlier, PinFile.SpeltLike(earlier, request))
            : $"{line.Text} {request}";
        return file.WithLine(line.Number, text => TextFile.ReplaceFirst(text, line.Text, changed));
    }

    private static TextLine? LineForGo(TextFile file) =>
        file.LinesWithoutComments().FirstOrDefault(line => TextFile.Words(line.Text) is ["go" or "golang", ..]);
}
