using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <summary>The parts of one tool's folder in the cache.</summary>
internal static class ToolFolder
{
    public static AtomicFolder At(string folder, ChangeSaver changes) =>
        new(folder, OwnFiles.ToolMarker, changes.Discard);

    public static UsageMark UsageOf(string folder) => new(Path.Join(folder, OwnFiles.ToolUsageMark));

    /// <summary>A quick check, with no hashing, for what a crash or a CI cache does to a program.</summary>
    /// <returns>Null if it looks as if it can be run.</returns>
    public static string? FaultOf(string program)
    {
        if (!File.Exists(program))
            return "is missing";
        if (!FileReader.IsExecutable(program) && !Mounts.ForbidsPrograms(program))
            return "is not executable";
        // After a crash, some file systems keep a file's length, and give zeros for its content.
        return FileReader.Start(program, length: 4).AsSpan().ContainsAnyExcept((byte)0) ? null : "is empty";
    }
}
