using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Text;

namespace GoShim.Core.Selection;

/// <summary>
/// Tells when mise would give a folder another Go than goshim does. mise reads more files than goshim, and ranks its
/// own above .tool-versions. This never affects which Go runs.
/// </summary>
public sealed class MiseDisagreement(FolderScope scope, TrackedEnvironment environment, IReporter reporter)
{
    /// <summary>
    /// The files that mise reads in each folder, highest priority first. .tool-versions comes after them.
    /// </summary>
    private static readonly string[] MiseFiles =
    [
        ".mise.local.toml",
        "mise.local.toml",
        ".config/mise.local.toml",
        ".config/mise/config.local.toml",
        .. MiseFormat.SharedFiles,
    ];

    /// <param name="choice">What goshim chose in that folder.</param>
    /// <returns>Null if mise has no file of its own here that asks for another Go.</returns>
    public string? In(string? folder, Choice choice)
    {
        if (choice.Reason.Step < SelectionStep.PinFile || MisesPin(folder) is not { } pin)
            return null;
        var isSameFile = pin.Path == (choice.Overruled ?? choice).Reason.File;
        if (isSameFile || pin.Request == choice.Request || Path.GetFileName(pin.Path) == ".tool-versions")
            return null;
        return $"mise uses {pin.Request} here, from {pin.Path}:{pin.Line}, "
            + $"but goshim uses {choice.Request}, from {choice.Reason}";
    }

    private PinFile? MisesPin(string? start) =>
        scope
            .Upwards(start)
            .TakeWhile(folder => folder.IsInProject)
            .SelectMany(folder => PinsIn(folder.Path))
            .FirstOrDefault();

    private IEnumerable<PinFile> PinsIn(string folder)
    {
        IPinFormat[] formats = [.. MiseFiles.Select(name => new MiseFormat(name)), new ToolVersionsFormat()];
        return formats
            .Select(format => Read(Paths.Clean(Path.Join(folder, format.FileName)), format))
            .OfType<PinFile>();
    }

    /// <summary>If goshim needs a file that cannot be read, selection reports that.</summary>
    private PinFile? Read(string path, IPinFormat format) =>
        GoShimException.IgnoringErrors(() =>
            format.Read(TextFile.Decode(environment.Files.Read(path)), path, reporter)
        );
}
