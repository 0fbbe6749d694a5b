using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Formats;

/// <summary>Writes a pin into the text of any file that can choose a toolchain.</summary>
public static class PinText
{
    public static IEnumerable<string> FileNames => [.. PinFile.Names, "go.work", "go.mod"];

    /// <summary>GOWORK may give a workspace's file any name, so this is true for all that are not pin files.</summary>
    public static bool IsModuleFile(string path) =>
        Path.GetExtension(path) != ".toml" && !PinFile.Names.Contains(Path.GetFileName(path));

    /// <param name="content">Null for a file that does not exist yet.</param>
    public static TextFile With(Request request, string path, byte[]? content)
    {
        if (MergeConflict.Find(path, content) is { } conflict)
            throw conflict.ToError();
        var file = content is null ? TextFile.Empty : TextFile.Parse(content, path);
        if (!IsModuleFile(path))
            return PinFile.FormatOf(path).Write(file, path, request);
        if (content is null)
            throw new GoShimException($"{path} does not exist", "create it with `go mod init` or `go work init`");
        return ToolchainLine.Write(file, ModuleFile.Scan(path, content), request.Fixed!.Version);
    }

    /// <summary>True if the program that owns the file gives this request the meaning that goshim does.</summary>
    internal static bool CanHold(string path, Request request) =>
        Path.GetFileName(path) switch
        {
            ProjectFile.Name => true,
            "mise.toml" or ".mise.toml" => request is ExactRequest or ChannelRequest { Old: false }
                || IsPlainSeries(request),
            ".go-version" => request is ExactRequest || IsPlainSeries(request),
            _ => request is ExactRequest,
        };

    private static bool IsPlainSeries(Request request) => request is SeriesRequest { IsSpeltAsRange: false };
}
