using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

/// <summary>Reads and edits config.toml.</summary>
public sealed class ConfigFile(Home home, TrackedEnvironment environment, IReporter reporter)
{
    /// <summary>The first line of a config.toml that goshim, not the user, created.</summary>
    public const string Header = "# goshim's settings; `goshim config list` shows them all.\n";

    /// <summary>
    /// The values that config.toml sets, by key. The base home's file supplies the keys that this home's file does not
    /// set.
    /// </summary>
    /// <param name="problems">
    /// If given, errors are added to this list instead of being thrown, and the rest of the file is used.
    /// </param>
    public Dictionary<string, SettingValue> Read(List<GoShimException>? problems = null)
    {
        var values = new Dictionary<string, SettingValue>();
        foreach (var layer in home.Layers)
        {
            foreach (var (key, value) in SettingsToml.Read(() => Parse(layer), SettingSource.File, problems))
                values.TryAdd(key, value);
        }
        return values;
    }

    public void Set(Setting setting, IReadOnlyList<string> items)
    {
        using var held = Lock();
        var editor = Open();
        if (setting == Setting.Oldest)
        {
            items = [string.Join(',', VersionFloors.TryParse(items[0])!.All)];
            editor.Remove(null, SettingsToml.LaterFloorsKey);
        }
        editor.Set(null, setting.Key, AsToml(setting.Shape, items));
        Save(editor);
    }

    /// <returns>False if the file did not have the key.</returns>
    public bool Unset(string key)
    {
        if (!File.Exists(home.ConfigFile))
            return false;
        using var held = Lock();
        var editor = Open();
        var removed = editor.Remove(null, key);
        if (key == Setting.Oldest.Key)
            editor.Remove(null, SettingsToml.LaterFloorsKey);
        Save(editor);
        return removed;
    }

    private static string AsToml(SettingShape shape, IReadOnlyList<string> items) =>
        shape switch
        {
            SettingShape.Switch => items[0] == "on" ? "true" : "false",
            SettingShape.Number => $"{int.Parse(items[0])}",
            SettingShape.List => $"[{string.Join(", ", items.Select(TomlEditor.Quote))}]",
            _ => TomlEditor.Quote(items[0]),
        };

    /// <summary>
    /// Saves the file. It is normally readable by all, because the other users of a container image need its settings.
    /// If it may contain a login or a URL query, only its owner may read it.
    /// </summary>
    private void Save(TomlEditor editor)
    {
        var mayHoldLogin = editor.Content.Text.AsSpan().ContainsAny('@', '?');
        if (mayHoldLogin && !OperatingSystem.IsWindows() && File.Exists(home.ConfigFile))
            File.SetUnixFileMode(home.ConfigFile, AtomicFile.Private);
        editor.SaveInHome(mayHoldLogin ? AtomicFile.Private : null);
    }

    private TomlValue? Parse(Home layer)
    {
        // Ignore a base home's file that this user cannot read. Only its owner can read a file that holds a password.
        if (layer != home && !FileReader.IsReadable(layer.ConfigFile) && environment.Exists(layer.ConfigFile))
            return null;
        return environment.Read(layer.ConfigFile, Limits.SmallFile) is { } bytes
            ? SettingsToml.Parse(bytes, layer.ConfigFile, reporter)
            : null;
    }

    private FileLock Lock() => FileLock.Acquire(home.LockFile("config"));

    private TomlEditor Open()
    {
        var editor = TomlEditor.Open(home.ConfigFile, $"{Header}format = {SettingsToml.Format}\n");
        editor.Root.RequireFormat(SettingsToml.Format);
        return editor;
    }
}
