using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Formats;

/// <summary>One kind of pin file.</summary>
public interface IPinFormat
{
    string FileName { get; }

    /// <returns>Null if the file names no Go.</returns>
    PinFile? Read(TextFile file, string path, IReporter reporter);

    /// <summary>Makes the file ask for this toolchain, and changes nothing else in it.</summary>
    TextFile Write(TextFile file, string path, Request request);

    /// <summary>For a format that ignores mistakes: why <see cref="Read"/> returned null.</summary>
    string? WhyIgnored(TextFile file, string path) => null;
}

/// <summary>What a pin file asks for, and on which line.</summary>
public sealed record PinFile(string Path, int Line, Request Request)
{
    /// <summary>What the file's own program takes the request for, where goshim would read it differently.</summary>
    public Request Meant { get; init; } = Request;

    /// <summary>The path at which that program keeps a lock for this file; null if it keeps none.</summary>
    public string? LockPath { get; init; }

    /// <summary>The formats, highest priority first, for pin files in the same folder.</summary>
    public static IReadOnlyList<IPinFormat> Formats { get; } =
    [
        new ProjectFileFormat(),
        new GoVersionFormat(),
        new ToolVersionsFormat(),
        new MiseFormat("mise.toml"),
        new MiseFormat(".mise.toml"),
    ];

    public static IReadOnlyList<string> Names => field ??= [.. Formats.Select(format => format.FileName)];

    /// <returns>Null if the file names no Go.</returns>
    public static PinFile? Parse(string path, ReadOnlySpan<byte> bytes, IReporter reporter) =>
        FormatOf(path).Read(TextFile.Parse(bytes, path), path, reporter);

    internal static IPinFormat FormatOf(string path)
    {
        var name = System.IO.Path.GetFileName(path);
        // mise has files of other names too, which never select the Go that goshim runs.
        return Formats.FirstOrDefault(format => format.FileName == name) ?? new MiseFormat(name);
    }

    /// <summary>Spells a request as the file spelt the one before it: "go1.26.10" is followed by "go1.26.12".</summary>
    internal static string SpeltLike(string earlier, Request request)
    {
        var prefix = earlier switch
        {
            ['g', 'o', >= '0' and <= '9', ..] => "go",
            ['v', >= '0' and <= '9', ..] => "v",
            _ => "",
        };
        return request is ExactRequest ? $"{prefix}{request}" : $"{request}";
    }

    internal static PinFile Of(string path, int line, string spelling) =>
        new(path, line, Request.Parse(spelling, $"{path}:{line}"));
}
