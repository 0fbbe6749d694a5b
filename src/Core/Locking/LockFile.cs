using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Locking;

/// <summary>What is known of a release's bytes on one platform, and who says so.</summary>
public sealed record KnownHashes(string? Sha256, string? H1, string Place);

/// <summary>go-toolchain.lock.</summary>
public sealed record LockFile(string Path)
{
    public const string Name = "go-toolchain.lock";
    private const int Format = 1;
    private const string Remake = "run `goshim lock --update` to write it again";

    /// <summary>The request that it settles. Null in a lock that holds only tools.</summary>
    public string? Request { get; init; }

    public Release? Release { get; init; }

    /// <summary>The archive's SHA-256, by platform.</summary>
    public IReadOnlyDictionary<string, string> Archives { get; init; } = new Dictionary<string, string>();

    /// <summary>The toolchain module's h1, by platform.</summary>
    public IReadOnlyDictionary<string, string> Modules { get; init; } = new Dictionary<string, string>();

    /// <summary>The h1 of each tool's module, by module@version.</summary>
    public IReadOnlyDictionary<string, string> Tools { get; init; } = new Dictionary<string, string>();

    public static string Beside(string file) => System.IO.Path.Join(System.IO.Path.GetDirectoryName(file), Name);

    public static LockFile? Read(string path, Surroundings surroundings) =>
        surroundings.Read(path, Limits.SmallFile) is { } bytes ? Parse(path, bytes) : null;

    public static LockFile Parse(string path, ReadOnlySpan<byte> bytes)
    {
        TomlValue root;
        try
        {
            root = TomlReader.Parse(bytes, path);
        }
        catch (GoShimException error)
        {
            throw new GoShimException(error.Message, Remake);
        }
        if (root["format"] is null)
            throw root.Error("there is no `format` line", Remake);
        root.RequireFormat(Format);

        var toolchain = root["toolchain"];
        TomlValue Required(string key) =>
            toolchain[key] ?? throw toolchain.Error($"[toolchain] has no `{key}`", Remake);
        return new(path)
        {
            Request = toolchain is null ? null : Required("request").AsText(),
            Release = toolchain is null
                ? null
                : Release.FromName(Required("release").AsText())
                    ?? throw Required("release").Error("that is not the name of a release", Remake),
            Archives = Hashes(toolchain?["sha256"], Sha256.IsHex, text => text.ToLowerInvariant()),
            Modules = Hashes(toolchain?["h1"], ModuleHash.IsWellFormed, text => text),
            Tools = Hashes(root["tools"], ModuleHash.IsWellFormed, text => text),
        };
    }

    /// <returns>Null if it has no hash for the platform.</returns>
    public KnownHashes? For(Platform platform) =>
        (Archives.GetValueOrDefault(platform.ToString()), Modules.GetValueOrDefault(platform.ToString()))
            is var (sha256, h1)
        && (sha256 ?? h1) is not null
            ? new(sha256, h1, Path)
            : null;

    public string Serialize()
    {
        var text = new StringBuilder(
            $"# Written by `goshim lock`. Commit it, and do not edit it.\nformat = {Format}\n"
        );
        if (Request is not null && Release is not null)
            text.Append(
                $"\n[toolchain]\nrequest = {TomlEditor.Quote(Request)}\nrelease = {TomlEditor.Quote(Release.Name)}\n"
            );
        foreach (
            var (name, hashes) in new[]
            {
                ("toolchain.sha256", Archives),
                ("toolchain.h1", Modules),
                ("tools", Tools),
            }.Where(table => table.Item2.Count > 0)
        )
        {
            text.Append($"\n[{name}]\n");
            foreach (var (key, hash) in hashes.OrderBy(pair => pair.Key, StringComparer.Ordinal))
                text.Append($"{TomlEditor.QuoteKey(key)} = \"{hash}\"\n");
        }
        return text.ToString();
    }

    public void Save() => AtomicFile.WriteText(Path, Serialize());

    private static Dictionary<string, string> Hashes(
        TomlValue? table,
        Func<string, bool> isHash,
        Func<string, string> canonical
    ) =>
        table
            ?.AsTable()
            .Members.ToDictionary(
                member => member.Key,
                member =>
                    isHash(member.Value.Raw)
                        ? canonical(member.Value.Raw)
                        : throw member.Value.Error($"`{member.Value.Key}` is not a hash", Remake)
            )
        ?? [];
}
