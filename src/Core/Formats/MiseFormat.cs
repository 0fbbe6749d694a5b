using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Formats;

/// <summary>
/// mise.toml and .mise.toml. These files belong to another program, so content that goshim cannot understand is ignored
/// and is not an error.
/// </summary>
internal sealed class MiseFormat(string fileName) : IPinFormat
{
    private const string LockName = "mise.lock";
    private const int LongestSpelling = 200;
    private static readonly string[] ToolNames =
    [
        "go",
        "golang",
        "core:go",
        "aqua:golang/go",
        "asdf:go",
        "asdf:golang",
        "vfox:go",
        "vfox:golang",
    ];

    /// <summary>The files that mise reads in each folder and a team commits, highest priority first.</summary>
    public static readonly string[] SharedFiles =
    [
        ".mise.toml",
        "mise.toml",
        "mise/config.toml",
        ".mise/config.toml",
        ".config/mise.toml",
        ".config/mise/config.toml",
    ];

    private sealed class NotTomlException(string message) : GoShimException(message);

    public string FileName => fileName;

    public static bool IsSharedFile(string folder, string name) =>
        name.EndsWith(".toml", StringComparison.Ordinal)
        && SharedFiles.Any(file =>
            $"/{Path.GetFileName(folder)}/{name}".EndsWith($"/{file}", StringComparison.Ordinal)
        );

    /// <summary>The releases of Go in a mise.lock. A lock that is not TOML has none, and gets a warning.</summary>
    public static List<GoRelease> LockedIn(byte[] content, string path, IReporter reporter)
    {
        var entries = GoShimException.Catching(
            () => GoIn(TomlReader.Parse(content, path))?.Items ?? [],
            problem =>
            {
                reporter.Warn($"{problem.Message}; goshim ignores that file", "correct it, or run `mise lock`");
                return [];
            }
        );
        var versions = entries.Select(entry => GoVersion.TryParse(entry["version"]?.Raw)).OfType<GoVersion>();
        return [.. versions.Where(version => !version.IsLanguage).Select(version => new GoRelease(version))];
    }

    public PinFile? Read(TextFile file, string path, IReporter reporter)
    {
        try
        {
            return Parse(file, path);
        }
        catch (GoShimException problem)
        {
            if (problem is NotTomlException && HasLineForGo(file))
                throw new GoShimException(problem.Message, "correct that line; this file names the project's Go");
            return null;
        }
    }

    /// <summary>
    /// Entries for other systems that name the same version change too, so that the team stays together.
    /// </summary>
    public TextFile Write(TextFile file, string path, Request request)
    {
        var editor = new TomlEditor(file, path);
        if (GoIn(editor.Root) is not { } tool)
        {
            editor.Set("tools", "go", Quoted(earlier: "", request, isPrefix: false));
            return editor.ValidContent;
        }
        var earlier = SpellingOf(EntryForThisSystem(tool));
        // From the last to the first, because each edit shifts the text after it.
        foreach (var entry in Enumerable.Reverse(EntriesOf(tool)))
        {
            var version = entry.Kind == TomlKind.Table ? entry["version"] ?? entry["prefix"] : entry;
            if (version?.Raw == earlier)
                editor.Replace(version, Quoted(earlier, request, isPrefix: version == entry["prefix"]));
        }
        return editor.ValidContent;
    }

    public string? WhyIgnored(TextFile file, string path)
    {
        try
        {
            Parse(file, path);
            return null;
        }
        catch (GoShimException problem)
        {
            return problem.Message;
        }
    }

    private static PinFile? Parse(TextFile file, string path)
    {
        // Most mise files do not mention Go, so a launch can skip parsing them.
        if (!file.Text.Contains("go", StringComparison.Ordinal))
            return null;
        var root = ParseToml(file, path);
        if (GoIn(root) is not { } tool)
            return null;
        var entry = EntryForThisSystem(tool);
        var spelling = SpellingOf(entry);
        var request = RequestOf(spelling)
            ?? throw entry.Error($"{Wording.Quote(spelling)} is not a release of Go", null);
        var isBare = entry["prefix"] is null && spelling == $"{request}";
        return new(path, entry.Line, request)
        {
            Meant =
                isBare && NamesFirstRelease(request) ? new ExactRequest(request.Floor!.Series.FirstRelease) : request,
            LockPath =
                root["settings"]?["lockfile"]?.Raw == "false" ? null : Path.Join(Path.GetDirectoryName(path), LockName),
        };
    }

    /// <summary>Up to 1.20, a series has the name of its first release, and mise takes it for that.</summary>
    private static bool NamesFirstRelease(Request request) =>
        request is SeriesRequest { Series.Floor.CanSwitch: false };

    private static TomlValue? GoIn(TomlValue root) =>
        ToolNames.Select(name => root["tools"]?[name]).FirstOrDefault(value => value is not null);

    private static List<TomlValue> EntriesOf(TomlValue tool) =>
        tool.Kind == TomlKind.List || tool.Items.Count > 0 ? tool.Items : [tool];

    /// <summary>Of several versions, the first is the one that mise puts on PATH.</summary>
    private static TomlValue EntryForThisSystem(TomlValue tool) =>
        EntriesOf(tool).Find(IsForThisSystem) ?? throw tool.Error("no version of Go is given for this system", null);

    /// <param name="isPrefix">True for the value of the key `prefix`.</param>
    private static string Quoted(string earlier, Request request, bool isPrefix) =>
        TomlEditor.Quote(
            request switch
            {
                ChannelRequest { Old: false } => "latest",
                _ when NamesFirstRelease(request) && !isPrefix => $"prefix:{request}",
                _ => PinFile.SpeltLike(earlier, request),
            }
        );

    private static TomlValue ParseToml(TextFile file, string path) =>
        GoShimException.Catching(
            () => TomlReader.Parse(file, path),
            problem => throw new NotTomlException(problem.Message)
        );

    private static bool HasLineForGo(TextFile file)
    {
        var keys = file.LinesWithoutComments().Select(line => line.Text.Split('=', 2)[0].Trim('[', ']', ' ', '\t'));
        return keys.Any(key => ToolNames.Contains(key.Replace("tools.", "").Trim('"', '\'')));
    }

    /// <summary>The `os` option lists systems, each with or without an architecture.</summary>
    private static bool IsForThisSystem(TomlValue entry)
    {
        if (entry["os"] is not { } systems)
            return true;
        var here = Platform.Current;
        var names = systems.AsTextList().Select(name => name.Replace("macos", "darwin").Replace("x64", "amd64"));
        return names.Any(name => name == here.OS || name == here.Target);
    }

    private static string SpellingOf(TomlValue entry)
    {
        if (entry.Kind != TomlKind.Table)
            return entry.AsScalar();
        var version = entry["version"] ?? entry["prefix"];
        return version?.AsScalar() ?? throw entry.Error("only `version` and `prefix` name a release of Go", null);
    }

    /// <returns>Null for a git reference, a path, an alias or a template.</returns>
    private static Request? RequestOf(string spelling)
    {
        if (spelling.Length > LongestSpelling)
            return null;
        if (spelling is "1" or "prefix:1")
            return new ChannelRequest(Old: false);
        if (spelling.Split(':', 2) is [var step, var from] && step.StartsWith("sub-0.", StringComparison.Ordinal))
            return uint.TryParse(step["sub-0.".Length..], out var count) ? SeriesBefore(RequestOf(from), count) : null;
        var request = Request.TryParse(spelling);
        return request is LinkRequest ? null : request;
    }

    private static Request? SeriesBefore(Request? request, uint count)
    {
        if (request is ChannelRequest { Old: false })
            return count == 1 ? new ChannelRequest(Old: true) : null;
        if (request?.Floor is not { } version || !uint.TryParse(version.Minor, out var minor) || minor < count)
            return null;
        return new SeriesRequest(version.Series with { Minor = $"{minor - count}" });
    }
}
