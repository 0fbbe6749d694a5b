using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Formats;

/// <summary>
/// Writes the `toolchain` line of a go.mod or go.work. Go's `mod edit` is not used, because it reformats the whole
/// file.
/// </summary>
internal static class ToolchainLine
{
    /// <summary>The `go` line, which is what a module demands of its users, is never changed.</summary>
    public static TextFile Write(TextFile file, ModuleFile module, GoVersion version)
    {
        var goLine = RequireRoomFor(version, module);
        var name = version.Name;
        // Go refuses to build until a toolchain line that only repeats the go line has been removed.
        if (name == $"go{goLine.Value}")
            return module.Toolchain is { } needless ? Without(file, needless) : file;
        if (module.Toolchain is { } line)
            return file.WithLine(line.Number, text => WithName(text, line.Value, name));
        return file.WithLine(goLine.Number, text => $"{text}\n\ntoolchain {name}");
    }

    private static ModuleLine RequireRoomFor(GoVersion version, ModuleFile module)
    {
        const string UseOwnFile = $"pin it in {ProjectFile.Name} instead, with `goshim pin VERSION`";
        if (module is not { Go: { } line, GoVersion: { } least })
            throw new GoShimException($"{module.Path} has no valid `go` line", "add one, as in `go 1.26.0`");
        if (!version.CanSwitch)
            throw new GoShimException(
                $"{version.Name} cannot read a `toolchain` line, which is new in 1.21",
                UseOwnFile
            );
        if (version < least)
            throw new GoShimException(
                $"{version.Name} is older than the go {least} that {module.Path}:{line.Number} needs",
                $"pin {least} or newer"
            );
        return line;
    }

    private static string WithName(string text, string earlier, string name)
    {
        var afterKeyword = text.IndexOf("toolchain", StringComparison.Ordinal) + "toolchain".Length;
        return text[..afterKeyword] + TextFile.ReplaceFirst(text[afterKeyword..], earlier, name);
    }

    /// <summary>A comment at the end of the line is kept. Otherwise the blank line above it goes too.</summary>
    private static TextFile Without(TextFile file, ModuleLine line)
    {
        var lines = file.Text.Split('\n').ToList();
        var index = line.Number - 1;
        if (lines[index].IndexOf("//", StringComparison.Ordinal) is var comment and >= 0)
            return file.WithLine(line.Number, text => text[comment..]);
        var first = index > 0 && lines[index - 1] == "" ? index - 1 : index;
        lines.RemoveRange(first, index - first + 1);
        return file with { Text = string.Join('\n', lines) };
    }
}
