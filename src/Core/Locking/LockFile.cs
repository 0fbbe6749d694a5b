using GoShim.Core.Configuration;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Locking;

/// <summary>
/// The expected hashes of a release on one platform, and the place that they come from, such as a lock file.
/// </summary>
public sealed record KnownHashes(string? Sha256, string? H1, string Place)
{
    /// <summary>The place of the hashes with which a repair checks its download.</summary>
    public const string EarlierReceipt = "its earlier receipt";

    public bool IsFromLockFile => LockFile.IsPathOfOne(Place);
}

/// <summary>A prebuilt tool's file for one platform.</summary>
public sealed record LockedDownload(string Tool, string Platform, string Url, string Sha256);

/// <summary>The commit that the ref of a tool from git meant when it was locked.</summary>
/// <param name="Git">The repository as the project's file names it, without a login.</param>
public sealed record LockedCommit(string Tool, string Git, string Ref, string Commit);

/// <summary>go-toolchain.lock.</summary>
public sealed record LockFile(string Path)
{
    public const string Name = "go-toolchain.lock";

    /// <summary>Format 2 adds the [git] table. A file without that table is format 1.</summary>
    private const int NewestFormat = 2;
    private const string Remake = "run `goshim lock --update` to write it again";

    /// <summary>The request that the lock file resolves. Null in a lock file that has only tools.</summary>
    public string? Request { get; init; }

    public GoRelease? Release { get; init; }

    /// <summary>The archive's SHA-256, by platform.</summary>
    public IReadOnlyDictionary<string, string> Archives { get; init; } = new Dictionary<string, string>();

    /// <summary>The toolchain module's h1, by platform.</summary>
    public IReadOnlyDictionary<string, string> Modules { get; init; } = new Dictionary<string, string>();

    /// <summary>The h1 of each tool's module, by module@version.</summary>
    public IReadOnlyDictionary<string, string> Tools { get; init; } = new Dictionary<string, string>();

    public IReadOnlyList<LockedDownload> Downloads
    {
        get;
        init
        {
            field = value;
            ByTool = value.ToLookup(download => download.Tool);
            ByUrl = value.ToLookup(download => download.Url);
        }
    } = [];

    public IReadOnlyList<LockedCommit> Commits { get; init; } = [];

    private ILookup<string, LockedDownload>? ByTool { get; set; }

    private ILookup<string, LockedDownload>? ByUrl { get; set; }

    /// <summary>The same lock file without its toolchain section.</summary>
    public LockFile ToolsAlone =>
        new(Path)
        {
            Tools = Tools,
            Downloads = Downloads,
            Commits = Commits,
        };

    public bool IsEmpty => Release is null && Tools.Count == 0 && Downloads.Count == 0 && Commits.Count == 0;

    /// <summary>Null if it has no release, or no hash of it for this machine.</summary>
    public KnownHashes? HashesHere => Release is null ? null : For(Release.PlatformHere);

    public static string Beside(string file) => System.IO.Path.Join(System.IO.Path.GetDirectoryName(file), Name);

    /// <summary>True for a lock file's path, and false for a sentence that ends with one.</summary>
    public static bool IsPathOfOne(string text) =>
        System.IO.Path.IsPathRooted(text) && text.EndsWith(Name, StringComparison.Ordinal);

    public static LockFile? Read(string path, TrackedEnvironment environment) =>
        environment.Files.Parsed(path, Limits.SmallFile, bytes => Parse(path, bytes));

    public static LockFile Parse(string path, ReadOnlySpan<byte> bytes)
    {
        TomlValue root;
        try
        {
            root = TomlReader.Parse(bytes, path);
        }
        catch (GoShimException error)
        {
            throw MergeConflict.Find(path, bytes)?.ToError(Remake) ?? new GoShimException(error.Message, Remake);
        }
        if (root["format"] is null)
            throw root.Error("there is no `format` line", Remake);
        root.RequireFormat(NewestFormat);

        var toolchain = root["toolchain"];
        return new(path)
        {
            Request = toolchain is null ? null : Required(toolchain, "request").AsText(),
            Release = toolchain is null ? null : ReleaseOf(Required(toolchain, "release")),
            Archives = Hashes(toolchain?["sha256"], text => Sha256.IsHex(text) ? text.ToLowerInvariant() : null),
            Modules = Hashes(toolchain?["h1"], AsH1),
            Tools = Hashes(root["tools"], AsH1),
            Downloads = DownloadsIn(root["downloads"]),
            Commits = CommitsIn(root["git"]),
        };
    }

    /// <returns>Null if it has no hash for the platform.</returns>
    public KnownHashes? For(Platform platform)
    {
        var sha256 = Archives.GetValueOrDefault(platform.ToString());
        var h1 = Modules.GetValueOrDefault(platform.ToString());
        return sha256 is null && h1 is null ? null : new(sha256, h1, Path);
    }

    public IEnumerable<LockedDownload> DownloadsOf(string tool) => ByTool?[tool] ?? [];

    public IEnumerable<LockedDownload> DownloadsFrom(string url) => ByUrl?[url] ?? [];

    public string Serialize()
    {
        var format = Commits.Count > 0 ? NewestFormat : 1;
        var text = new StringBuilder(
            $"# Written by `goshim lock`. Commit it, and do not edit it.\nformat = {format}\n"
        );
        if (Request is not null && Release is not null)
        {
            text.Append("\n[toolchain]\n");
            text.Append($"request = {TomlEditor.Quote(Request)}\n");
            text.Append($"release = {TomlEditor.Quote(Release.Name)}\n");
        }
        AppendTable(text, "toolchain.sha256", Archives);
        AppendTable(text, "toolchain.h1", Modules);
        AppendTable(text, "tools", Tools);
        AppendCommits(text);
        AppendDownloads(text);
        return text.ToString();
    }

    private static void AppendTable(StringBuilder text, string name, IReadOnlyDictionary<string, string> hashes)
    {
        if (hashes.Count == 0)
            return;
        text.Append($"\n[{name}]\n");
        foreach (var (key, hash) in hashes.OrderBy(pair => pair.Key, StringComparer.Ordinal))
            text.Append($"{TomlEditor.QuoteKey(key)} = \"{hash}\"\n");
    }

    private void AppendCommits(StringBuilder text)
    {
        if (Commits.Count > 0)
            text.Append("\n[git]\n");
        foreach (var (tool, git, reference, commit) in Commits.OrderBy(each => each.Tool, StringComparer.Ordinal))
        {
            var source = $"git = {TomlEditor.Quote(git)}, ref = {TomlEditor.Quote(reference)}";
            text.Append($"{TomlEditor.QuoteKey(tool)} = {{ {source}, commit = \"{commit}\" }}\n");
        }
    }

    private static List<LockedCommit> CommitsIn(TomlValue? table)
    {
        List<LockedCommit> commits = [];
        foreach (var (tool, entry) in table?.AsTable().Members ?? [])
        {
            var commit = entry["commit"]?.Raw ?? "";
            var isFullHash = commit.Length is 40 or 64 && commit.All(char.IsAsciiHexDigitLower);
            if (entry["git"] is not { } git || entry["ref"] is not { } reference || !isFullHash)
                throw entry.Error($"`{entry.Key}` is not a repository, a ref and a commit", Remake);
            commits.Add(new(tool, git.AsText(), reference.AsText(), commit));
        }
        return commits;
    }

    private void AppendDownloads(StringBuilder text)
    {
        var byTool = Downloads.GroupBy(download => download.Tool).OrderBy(tool => tool.Key, StringComparer.Ordinal);
        foreach (var tool in byTool)
        {
            text.Append($"\n[downloads.{TomlEditor.QuoteKey(tool.Key)}]\n");
            foreach (var download in tool.OrderBy(download => download.Platform, StringComparer.Ordinal))
            {
                var key = TomlEditor.QuoteKey(download.Platform);
                var url = TomlEditor.Quote(download.Url);
                text.Append($"{key} = {{ url = {url}, sha256 = \"{download.Sha256}\" }}\n");
            }
        }
    }

    private static List<LockedDownload> DownloadsIn(TomlValue? table)
    {
        List<LockedDownload> downloads = [];
        foreach (var (tool, platforms) in table?.AsTable().Members ?? [])
        {
            foreach (var (platform, entry) in platforms.AsTable().Members)
            {
                if (entry["url"] is not { } url || entry["sha256"]?.Raw is not { } hash || !Sha256.IsHex(hash))
                    throw entry.Error($"`{entry.Key}` is not a URL and a hash", Remake);
                downloads.Add(new(tool, platform, url.AsText(), hash.ToLowerInvariant()));
            }
        }
        return downloads;
    }

    private static TomlValue Required(TomlValue toolchain, string key) =>
        toolchain[key] ?? throw toolchain.Error($"[toolchain] has no `{key}`", Remake);

    private static GoRelease ReleaseOf(TomlValue name) =>
        GoRelease.FromName(name.AsText()) ?? throw name.Error("that is not the name of a release", Remake);

    private static string? AsH1(string text) => ModuleHash.IsWellFormed(text) ? text : null;

    /// <param name="table">May be absent.</param>
    /// <param name="readHash">Returns the canonical form of a hash, or null if the text is not a hash.</param>
    private static Dictionary<string, string> Hashes(TomlValue? table, Func<string, string?> readHash)
    {
        var hashes = new Dictionary<string, string>();
        if (table is null)
            return hashes;
        foreach (var (key, value) in table.AsTable().Members)
            hashes[key] = readHash(value.Raw) ?? throw value.Error($"`{value.Key}` is not a hash", Remake);
        return hashes;
    }
}
