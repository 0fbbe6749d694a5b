using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Automation.Tools;

/// <summary>The file that says which tool a folder of the cache holds: its key, and then three lines.</summary>
/// <param name="Program">Its path within the folder.</param>
internal sealed record ToolEntry(ToolKey Key, string Program, string Module, string H1)
{
    /// <summary>The line of the key that names the tool for people.</summary>
    public string Title => Key.Text.Split('\n')[1];

    /// <returns>Null if the file is missing or damaged.</returns>
    public static ToolEntry? In(string folder, TrackedEnvironment environment)
    {
        var bytes = environment.Read(Path.Join(folder, OwnFiles.ToolMarker), Limits.SmallFile) ?? [];
        if (Encoding.UTF8.GetString(bytes).Split("\n\n", 2) is not [var key, var rest])
            return null;
        return rest.Split('\n') is [var program, var module, var h1, ""]
            ? new(new(key + "\n\n"), program, module, h1)
            : null;
    }

    public void WriteTo(string folder) =>
        AtomicFile.WriteText(Path.Join(folder, OwnFiles.ToolMarker), $"{Key.Text}{Program}\n{Module}\n{H1}\n");
}
