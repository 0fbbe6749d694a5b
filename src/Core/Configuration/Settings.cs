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

/// <summary>
/// The effective settings: an environment variable, else config.toml, else the default. The file is not read until a
/// setting is first used, so a command that uses no settings works even if the file is broken.
/// </summary>
public sealed class Settings(TrackedEnvironment environment, ConfigFile file)
{
    private Dictionary<string, SettingValue>? saved;

    public SettingValue this[Setting setting]
    {
        get
        {
            var inFile = (saved ?? Load()).GetValueOrDefault(setting.Key);
            return FromVariable(setting) ?? inFile ?? DefaultOf(setting);
        }
    }

    public GoVersion? Oldest => Request.TryParse(this[Setting.Oldest].Text)?.Floor;

    public TimeSpan Timeout => TimeSpan.FromSeconds(int.Parse(this[Setting.Timeout].Text));

    public bool IsOn(Setting setting) => this[setting].Text == "on";

    /// <summary>True if an environment variable or config.toml sets the setting.</summary>
    public bool IsSet(Setting setting) => this[setting].Source != SettingSource.Default;

    public Address AddressOf(Setting setting) => Address.Parse(this[setting].Text);

    /// <summary>Names a setting and where it was set, for a message.</summary>
    public string Describe(Setting setting) =>
        IsSet(setting) ? $"the `{setting.Key}` setting ({this[setting].Place})" : $"the `{setting.Key}` setting";

    /// <summary>
    /// Reads the file now, for an operation that must fail on any error in the file, whichever settings it later uses.
    /// </summary>
    public void RequireReadable() => _ = saved ?? Load();

    /// <summary>Reads the file, keeps its valid settings, and returns the errors instead of throwing them.</summary>
    public List<GoShimException> LoadDespiteMistakes()
    {
        List<GoShimException> mistakes = [];
        saved = file.Read(mistakes);
        return mistakes;
    }

    public void Save(Setting setting, IReadOnlyList<string> items)
    {
        file.Set(setting, items);
        saved = null;
    }

    private static SettingValue DefaultOf(Setting setting) =>
        new(setting.Default == "" ? [] : [setting.Default], SettingSource.Default, "default");

    private Dictionary<string, SettingValue> Load() => saved = file.Read();

    private SettingValue? FromVariable(Setting setting)
    {
        var name = setting.Variable;
        if (environment.Variable(name) is not { } text)
            return null;
        return new(setting.Validate(setting.Split(text), name), SettingSource.Variable, name);
    }
}
