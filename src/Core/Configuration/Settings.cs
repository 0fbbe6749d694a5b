using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

public enum SettingSource
{
    Default,
    File,
    Variable,
}

/// <summary>A setting's value, and the variable or the file and line that gave it.</summary>
public sealed record SettingValue(IReadOnlyList<string> Items, SettingSource Source, string Place)
{
    public string Text => string.Join(',', Items);
}

/// <summary>The settings in force: a variable, else config.toml, else the default.</summary>
public sealed class Settings(Surroundings surroundings, IReadOnlyDictionary<string, SettingValue> file)
{
    public SettingValue this[Setting setting] =>
        surroundings.Variable(setting.Variable) is { } text
            ? new(setting.Validate(setting.Split(text), setting.Variable), SettingSource.Variable, setting.Variable)
            : file.GetValueOrDefault(setting.Key)
                ?? new(setting.Default == "" ? [] : [setting.Default], SettingSource.Default, "default");

    public GoVersion? Oldest => Request.TryParse(this[Setting.Oldest].Text)?.Floor;

    public TimeSpan Timeout => TimeSpan.FromSeconds(int.Parse(this[Setting.Timeout].Text));

    public bool IsOn(Setting setting) => this[setting].Text == "on";

    public Address AddressOf(Setting setting) => Address.Parse(this[setting].Text);

    /// <summary>Names a setting and where it was set, for a message.</summary>
    public string Describe(Setting setting) =>
        this[setting] is { Source: not SettingSource.Default } value
            ? $"the `{setting.Key}` setting ({value.Place})"
            : $"the `{setting.Key}` setting";
}
