using GoShim.Core.Host;
using GoShim.Core.Text;

namespace GoShim.Core.Configuration;

/// <summary>Reads and edits config.toml.</summary>
public sealed class ConfigFile(Home home, Surroundings surroundings, IReporter reporter)
{
    /// <summary>The first line of a config.toml that goshim, not the user, created.</summary>
    public const string Header = "# goshim's settings; `goshim config list` shows them all.\n";
    private const int Format = 1;

    /// <param name="problems">If given, mistakes are added to it and the rest of the file is used.</param>
    public Settings Load(List<GoShimException>? problems = null)
    {
        var values = new Dictionary<string, SettingValue>();
        TomlValue? root = null;
        Collect(problems, () =>
        {
            if (surroundings.Read(home.ConfigFile, Limits.SmallFile) is not { } bytes)
                return;
            var parsed = TomlReader.Parse(bytes, home.ConfigFile);
            parsed.RequireFormat(Format);
            parsed.WarnOfUnknownKeys(reporter, [.. Setting.All.Select(setting => setting.Key), "format"]);
            root = parsed;
        });
        foreach (var setting in Setting.All)
        {
            if (root?[setting.Key] is { } value)
                Collect(problems, () => values[setting.Key] = Read(setting, value));
        }
        return new(surroundings, values);
    }

    public void Set(Setting setting, IReadOnlyList<string> items) =>
        Edit(editor =>
            editor.Set(
                null,
                setting.Key,
                setting.Shape switch
                {
                    SettingShape.Switch => items[0] == "on" ? "true" : "false",
                    SettingShape.Number => $"{int.Parse(items[0])}",
                    SettingShape.List => $"[{string.Join(", ", items.Select(TomlEditor.Quote))}]",
                    _ => TomlEditor.Quote(items[0]),
                }
            )
        );

    /// <returns>False if the file did not have the key.</returns>
    public bool Unset(string key)
    {
        var removed = false;
        if (File.Exists(home.ConfigFile))
            Edit(editor => removed = editor.Remove(null, key));
        return removed;
    }

    private static SettingValue Read(Setting setting, TomlValue value)
    {
        var items =
            setting.Shape == SettingShape.List && value.Kind == TomlKind.List
                ? value.AsTextList()
                : setting.Split(value.AsScalar());
        return new(setting.Validate(items, value.Place), SettingSource.File, value.Place);
    }

    private static void Collect(List<GoShimException>? problems, Action read)
    {
        try
        {
            read();
        }
        catch (GoShimException problem) when (problems is not null)
        {
            problems.Add(problem);
        }
    }

    private void Edit(Action<TomlEditor> change)
    {
        using var held = FileLock.Acquire(home.LockFile("config"));
        var editor = TomlEditor.Open(home.ConfigFile, $"{Header}format = {Format}\n");
        editor.Root.RequireFormat(Format);
        change(editor);
        editor.Save(inHome: true, AtomicFile.Private); // A URL in it may hold a password.
    }
}
