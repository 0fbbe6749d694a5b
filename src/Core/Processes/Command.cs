using GoShim.Core.Files;

namespace GoShim.Core.Processes;

/// <summary>A variable to set, or to remove when the value is null.</summary>
public sealed record VariableChange(string Name, string? Value);

/// <summary>A program to start, with the changes to make to goshim's own environment for it.</summary>
public sealed record Command(string Program, IReadOnlyList<string> Arguments, IReadOnlyList<VariableChange> Changes)
{
    /// <summary>Null for goshim's own working folder.</summary>
    public string? Folder { get; init; }

    /// <summary>The text that the program gets on stdin when its output is captured.</summary>
    public string Input { get; init; } = "";

    /// <summary>
    /// Finds the program that the first word names, as a shell would, on the PATH that the command will see.
    /// </summary>
    public static Command Find(
        IReadOnlyList<string> words,
        IReadOnlyList<VariableChange> changes,
        string? folder = null
    )
    {
        var program = Locate(words[0], changes, folder)
            ?? throw new GoShimException(
                $"there is no program called {Wording.Quote(words[0])}",
                "check the spelling, and that it is installed and on PATH"
            );
        return new(program, [.. words.Skip(1)], changes) { Folder = folder };
    }

    public static IEnumerable<string> FindOnPath(string name, string? searchPath) =>
        Paths
            .SearchFolders(searchPath)
            .SelectMany(folder => Spellings(Path.Join(folder, name)))
            .Where(FileReader.IsExecutable);

    /// <summary>Builds the error to show when the operating system refuses to start the program.</summary>
    public GoShimException CannotStart(int error, string reason)
    {
        if (Mounts.ForbidsPrograms(Program))
            return Mounts.NoPrograms(Program);
        const int OtherProcessorOnMac = 86;
        if (error == OtherProcessorOnMac && OperatingSystem.IsMacOS())
            return new(
                $"cannot run {Program}: it is built for Intel's processors, and this Mac has no Rosetta",
                "run `softwareupdate --install-rosetta`, or use Go 1.16 or later"
            );
        // Linux reports "no such file" when the program exists but its loader or interpreter is missing.
        if (error == Libc.NoSuchFile && OperatingSystem.IsLinux() && File.Exists(Program))
            return new(
                $"cannot run {Program}: the loader or interpreter that it names is missing",
                "Go before 1.21 needs glibc; on Alpine run `apk add gcompat`, or use Go 1.21 or later"
            );
        return new(
            $"cannot run {Program}: {reason}",
            "if it belongs to a toolchain or a tool, `goshim verify --repair` mends it"
        );
    }

    private static string? Locate(string name, IReadOnlyList<VariableChange> changes, string? folder)
    {
        if (Path.GetFileName(name) != name)
        {
            var path = Path.GetFullPath(name, folder ?? Environment.CurrentDirectory);
            return Spellings(path).FirstOrDefault(File.Exists);
        }
        var changedPath = changes.LastOrDefault(change => change.Name == "PATH")?.Value;
        return FindOnPath(name, changedPath ?? Environment.GetEnvironmentVariable("PATH")).FirstOrDefault();
    }

    private static IEnumerable<string> Spellings(string path)
    {
        if (!OperatingSystem.IsWindows())
            return [path];
        var endings = Environment.GetEnvironmentVariable("PATHEXT") ?? ".COM;.EXE;.BAT;.CMD";
        return endings.Split(';').Select(ending => WithEnding(path, ending));
    }

    private static string WithEnding(string path, string ending) =>
        path.EndsWith(ending, StringComparison.OrdinalIgnoreCase) ? path : path + ending.ToLowerInvariant();
}
