using GoShim.Core.Files;

namespace GoShim.Core.Configuration;

/// <summary>One of Go's settings, with the variable's name or the file and line that gave it.</summary>
public sealed record GoValue(string Text, string Place, bool FromFile);

/// <summary>
/// Go's own settings, read as `go` reads them: the environment, then the file that `go env -w` writes.
/// </summary>
public sealed class GoEnvironment(TrackedEnvironment environment)
{
    public GoValue? this[string name] =>
        environment.Variable(name) is { } value ? new(value, name, FromFile: false) : Saved(name);

    /// <summary>The words of GOFLAGS.</summary>
    public List<string> Flags => this["GOFLAGS"] is { } flags ? Words(flags.Text) ?? [] : [];

    /// <summary>Text that names the proxies and the database, for <see cref="Address.RedactWithin"/>.</summary>
    public string Servers => $"{this["GOPROXY"]?.Text} {this["GOSUMDB"]?.Text}";

    public string? ModuleCache
    {
        get
        {
            var folder = this["GOMODCACHE"]?.Text ?? DefaultModuleCache;
            return folder is not null && Path.IsPathFullyQualified(folder) ? Paths.Clean(folder) : null;
        }
    }

    /// <summary>Where `go install` puts programs if the variable GOBIN is not set.</summary>
    public string? UsualProgramFolder =>
        Saved("GOBIN")?.Text ?? (GoPath is { } goPath ? Path.Join(goPath, "bin") : null);

    public string TempFolder =>
        OperatingSystem.IsWindows()
            ? Path.TrimEndingDirectorySeparator(Path.GetTempPath())
            : environment.Variable("TMPDIR") ?? "/tmp";

    private string? DefaultModuleCache => GoPath is { } goPath ? Path.Join(goPath, "pkg", "mod") : null;

    private string? GoPath => this["GOPATH"]?.Text.Split(Path.PathSeparator)[0] ?? DefaultGoPath;

    private string? DefaultGoPath => environment.UserFolder is { } user ? Path.Join(user, "go") : null;

    private Dictionary<string, GoValue> File => field ??= ReadFile();

    /// <summary>The value that `go env -w` saved, even if an environment variable overrides it.</summary>
    public GoValue? Saved(string name) => File.GetValueOrDefault(name) is { Text: not "" } saved ? saved : null;

    /// <summary>Splits a value as Go does: quotes count only at the start of a word, and nothing is escaped.</summary>
    /// <returns>Null if a quote is not closed.</returns>
    public static List<string>? Words(string entry)
    {
        List<string> words = [];
        var rest = entry.AsSpan().Trim();
        while (!rest.IsEmpty)
        {
            var isQuoted = rest[0] is '"' or '\'';
            var text = isQuoted ? rest[1..] : rest;
            var end = isQuoted ? text.IndexOf(rest[0]) : text.IndexOfAny(" \t\r\n");
            if (end < 0 && isQuoted)
                return null;
            words.Add((end < 0 ? text : text[..end]).ToString());
            rest = end < 0 ? [] : text[(end + 1)..].TrimStart();
        }
        return words;
    }

    private Dictionary<string, GoValue> ReadFile()
    {
        var values = new Dictionary<string, GoValue>();
        if (
            FilePath() is not { } path
            || environment.IfReadable(() => environment.Read(path, Limits.SmallFile)) is not { } bytes
        )
            return values;
        var number = 0;
        foreach (var line in NativeText.Decode(bytes).Split('\n'))
        {
            number++;
            var equals = line.IndexOf('=');
            if (equals <= 0 || !char.IsAsciiLetterUpper(line[0]))
                continue;
            var name = line[..equals];
            values[name] = new(line[(equals + 1)..], $"{name} in {path}:{number}", FromFile: true);
        }
        return values;
    }

    private string? FilePath()
    {
        if (environment.Variable("GOENV") is { } chosen)
            return chosen == "off" ? null : chosen;
        var folder = ConfigFolder();
        return folder is not null && Path.IsPathFullyQualified(folder) ? Path.Join(folder, "go", "env") : null;
    }

    private string? ConfigFolder()
    {
        if (OperatingSystem.IsWindows())
            return environment.Variable("AppData");
        if (OperatingSystem.IsMacOS())
            return InHome("Library/Application Support");
        return environment.Variable("XDG_CONFIG_HOME") ?? InHome(".config");
    }

    private string? InHome(string name) => environment.Variable("HOME") is { } home ? Path.Join(home, name) : null;
}
