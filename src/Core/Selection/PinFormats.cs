using GoShim.Core.Text;

namespace GoShim.Core.Selection;

/// <summary>go-toolchain.toml, goshim's own.</summary>
internal sealed class ProjectFileFormat : IPinFormat
{
    public string FileName => ProjectFile.Name;

    public PinFile? Read(TextFile file, string path, IReporter reporter)
    {
        var version = ProjectFile.VersionOf(ProjectFile.ParseForLaunch(file, path, reporter));
        return version is null ? null : PinFile.Of(path, version.Line, version.AsScalar());
    }
}

/// <summary>.go-version, in goenv's format: a version on a line of its own.</summary>
internal sealed class GoVersionFormat : IPinFormat
{
    public string FileName => ".go-version";

    public PinFile? Read(TextFile file, string path, IReporter reporter)
    {
        var line = file.LinesWithoutComments().FirstOrDefault();
        return line is null ? null : PinFile.Of(path, line.Number, line.Text.Trim('"', '\''));
    }
}

/// <summary>.tool-versions, in asdf's format: a line for each tool.</summary>
internal sealed class ToolVersionsFormat : IPinFormat
{
    public string FileName => ".tool-versions";

    public PinFile? Read(TextFile file, string path, IReporter reporter)
    {
        foreach (var line in file.LinesWithoutComments())
        {
            // Further versions on the line are asdf's fallbacks, for when the first is not installed.
            if (TextFile.Words(line.Text) is ["go" or "golang", .. var versions])
                return PinFile.Of(path, line.Number, versions.FirstOrDefault("").Replace("prefix:", ""));
        }
        return null;
    }
}
