using GoShim.Core.Host;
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

    /// <summary>
    /// Saves a setting in a form that goshim 0.1.0 can also read, because a rollback may restore that version.
    /// </summary>
    public void Set(Setting setting, IReadOnlyList<string> items)
    {
        using var held = Lock();
        var editor = Open();
        // goshim 0.1.0 refuses the value "auto". That value is the default, so removing the key has the same effect,
        // unless there is a base home, whose value would then apply.
        if (setting == Setting.GoLine && items[0] == setting.Default && home.Base is null)
            editor.Remove(null, setting.Key);
        else if (setting == Setting.DefaultRequest)
            editor.Set(null, setting.Key, TomlEditor.Quote(PlainSpelling(items[0])));
        else if (setting == Setting.Oldest)
            SetFloors(editor, VersionFloors.TryParse(items[0])!.All);
        else
            editor.Set(null, setting.Key, AsToml(setting.Shape, items));
        Save(editor);
    }

    /// <summary>
    /// Saves an `oldest` with several floors again, if someone wrote it by hand, so that an older goshim can read it.
    /// </summary>
    public void PrepareForOlderGoshim()
    {
        var root = GoShimException.IgnoringErrors(() => Parse(home));
        if (root?[Setting.Oldest.Key] is not { } oldest)
            return;
        var hasSeveralFloors = oldest.Kind == TomlKind.List || oldest.Raw.Contains(',');
        var values = SettingsToml.Read(() => root, SettingSource.File, problems: []);
        if (!hasSeveralFloors || !values.TryGetValue(Setting.Oldest.Key, out var floors))
            return;
        try
        {
            Set(Setting.Oldest, floors.Items);
            reporter.Notice($"rewrote `oldest` in {home.ConfigFile}, in a form that an older goshim can read");
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            reporter.Warn($"an older goshim refuses several floors in {oldest.Place}", "leave only the first there");
        }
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

    private static void SetFloors(TomlEditor editor, IReadOnlyList<GoVersion> floors)
    {
        editor.Set(null, Setting.Oldest.Key, TomlEditor.Quote($"{floors[0]}"));
        if (floors.Count > 1)
            editor.Set(null, SettingsToml.LaterFloorsKey, TomlEditor.Quote(string.Join(',', floors.Skip(1))));
        else
            editor.Remove(null, SettingsToml.LaterFloorsKey);
    }

    /// <summary>
    /// Rewrites a loosely spelled version in its plain form. A range has no plain form, so its series is stored.
    /// </summary>
    private static string PlainSpelling(string text)
    {
        var request = Request.TryParse(text);
        if (request is SeriesRequest { IsSpeltAsRange: true } range)
            return $"{range.Series}";
        var isLoose = request is ExactRequest or SeriesRequest && Request.ParseVersion(text) is null;
        return isLoose ? $"{request}" : text;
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
