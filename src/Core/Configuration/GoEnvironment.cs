using GoShim.Core.Host;

namespace GoShim.Core.Configuration;

/// <summary>One of Go's settings, with the variable's name or the file and line that gave it.</summary>
public sealed record GoValue(string Text, string Place, bool FromFile);

/// <summary>
/// Go's own settings, read as `go` reads them: the environment, then the file that `go env -w` writes.
/// </summary>
public sealed class GoEnvironment(Surroundings surroundings)
{
    public GoValue? this[string name] =>
        surroundings.Variable(name) is { } value ? new(value, name, FromFile: false)
        : File.GetValueOrDefault(name) is { Text: not "" } saved ? saved
        : null;

    public string? ModuleCache =>
        (this["GOMODCACHE"]?.Text ?? (GoPath is { } goPath ? Path.Join(goPath, "pkg", "mod") : null)) is { } folder
        && Path.IsPathFullyQualified(folder)
            ? Paths.Clean(folder)
            : null;

    public string TempFolder =>
        OperatingSystem.IsWindows()
            ? Path.TrimEndingDirectorySeparator(Path.GetTempPath())
            : surroundings.Variable("TMPDIR") ?? "/tmp";

    private string? GoPath =>
        this["GOPATH"]?.Text.Split(Path.PathSeparator)[0]
        ?? (surroundings.UserFolder is { } user ? Path.Join(user, "go") : null);

    private Dictionary<string, GoValue> File => field ??= ReadFile();

    private Dictionary<string, GoValue> ReadFile()
    {
        var values = new Dictionary<string, GoValue>();
        if (FilePath() is not { } path || TryRead(path) is not { } bytes)
            return values;
        var number = 0;
        foreach (var line in NativeText.Decode(bytes).Split('\n'))
        {
            number++;
            if (line is [>= 'A' and <= 'Z', ..] && line.IndexOf('=') is > 0 and var equals)
                values[line[..equals]] = new(
                    line[(equals + 1)..],
                    $"{line[..equals]} in {path}:{number}",
                    FromFile: true
                );
        }
        return values;
    }

    private byte[]? TryRead(string path)
    {
        try
        {
            return surroundings.Read(path, Limits.SmallFile);
        }
        catch (GoShimException)
        {
            surroundings.StopTakingNotes();
            return null; // Go, too, passes over a file that it cannot read.
        }
    }

    private string? FilePath()
    {
        if (surroundings.Variable("GOENV") is { } chosen)
            return chosen == "off" ? null : chosen;
        var folder =
            OperatingSystem.IsWindows() ? surroundings.Variable("AppData")
            : OperatingSystem.IsMacOS() ? InHome("Library/Application Support")
            : surroundings.Variable("XDG_CONFIG_HOME") ?? InHome(".config");
        return folder is not null && Path.IsPathFullyQualified(folder) ? Path.Join(folder, "go", "env") : null;
    }

    private string? InHome(string name) => surroundings.Variable("HOME") is { } home ? Path.Join(home, name) : null;
}
