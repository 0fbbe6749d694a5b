using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Text;

namespace GoShim.Core.Store;

/// <summary>The tables of state.toml.</summary>
public static class StateTable
{
    /// <summary>What stable, oldstable, or a series with only prereleases, last resolved to.</summary>
    public const string Resolved = "resolved";

    /// <summary>The folder of each linked toolchain.</summary>
    public const string Links = "links";

    /// <summary>The names in bin/ that run a tool.</summary>
    public const string ToolLinks = "tool-links";

    /// <summary>The definition of the tool that each of those names was linked to.</summary>
    public const string ToolDefinitions = "tool-definitions";

    /// <summary>
    /// The definitions of projects' tools that a link may run as well, by the tool's name and its file.
    /// </summary>
    public const string AllowedTools = "allowed-tools";

    /// <summary>
    /// For a release that only a lock file had verified, its hash once a trusted source has confirmed it.
    /// </summary>
    public const string Confirmed = "confirmed";

    /// <summary>The h1 of the module that an archive gives, by the release's name and the archive's SHA-256.</summary>
    public const string ModuleHashes = "module-hashes";

    /// <summary>The changes that `goshim setup` made outside the home, so that they can be undone.</summary>
    public const string Setup = "setup";
}

/// <summary>state.toml: the few things that goshim remembers and cannot work out from the disk.</summary>
public sealed class StateFile(Home home, TrackedEnvironment environment)
{
    internal const string LockKey = "state";
    private const int Format = 1;
    private TomlValue? root;

    private StateFile? Base => home.Base is null ? null : field ??= new(home.Base, environment);

    public string? Get(string table, string key) => Own(table, key) ?? BaseFor(table)?.Get(table, key);

    public IEnumerable<KeyValuePair<string, string>> All(string table)
    {
        var own = Root[table]?.Members.Select(member => KeyValuePair.Create(member.Key, member.Value.AsText())) ?? [];
        return BaseFor(table) is { } below ? own.UnionBy(below.All(table), pair => pair.Key) : own;
    }

    public IEnumerable<string> Keys(string table) => All(table).Select(pair => pair.Key);

    /// <summary>
    /// Drops the cached content, so the next lookup reads the file again. Another goshim may have changed it.
    /// </summary>
    public void Forget() => root = null;

    /// <summary>Sets a key, or removes it if the value is null.</summary>
    public void Set(string table, string key, string? value)
    {
        root = null;
        if (Get(table, key) == value)
            return;
        if (value is null && Own(table, key) is null)
            throw home.Base!.CannotGiveUp(key);
        using var held = FileLock.Acquire(home.LockFile(LockKey));
        var editor = TomlEditor.Open(
            home.StateFile,
            $"# goshim's own notes. Settings belong in config.toml.\nformat = {Format}\n"
        );
        if (value is null)
            editor.Remove(table, key);
        else
            editor.Set(table, key, TomlEditor.Quote(value));
        editor.SaveInHome();
        root = null;
    }

    /// <summary>For a note that can be worked out again, so that a read-only home does not stop a launch.</summary>
    public void TrySet(string table, string key, string value)
    {
        try
        {
            Set(table, key, value);
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            // The next launch works it out again.
        }
    }

    private string? Own(string table, string key) => Root[table]?[key]?.AsText();

    /// <summary>
    /// The setup table is not inherited from the base home: this user must not undo the setup of the base home's owner.
    /// </summary>
    private StateFile? BaseFor(string table) => table == StateTable.Setup ? null : Base;

    private TomlValue Root => root ??= Read();

    private TomlValue Read()
    {
        if (environment.Read(home.StateFile, Limits.SmallFile) is not { } bytes)
            return TomlValue.EmptyTable(home.StateFile);
        TomlValue parsed;
        try
        {
            parsed = TomlReader.Parse(bytes, home.StateFile);
        }
        catch (GoShimException error)
        {
            throw new GoShimException(error.Message, "correct that line, or delete the file and make your links again");
        }
        parsed.RequireFormat(Format);
        return parsed;
    }
}
