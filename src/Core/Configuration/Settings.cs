using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

public enum SettingSource
{
    Default,
    File,
    Variable,
    Policy,
}

/// <summary>A setting's value, and the variable or the file and line that gave it.</summary>
public sealed record SettingValue(IReadOnlyList<string> Items, SettingSource Source, string Place)
{
    public string Text => string.Join(',', Items);

    /// <summary>The items of a setting that names URLs or folders.</summary>
    public IEnumerable<Address> Addresses =>
        Items
            .Select(Address.Parse)
            .Select(address => Source == SettingSource.Default ? address : address.WithHiddenPath());
}

/// <summary>
/// The effective settings: an administrator's policy, else an environment variable, else config.toml, else the default.
/// No file is read until a setting is first used, so a command that uses no settings works even if one is broken.
/// </summary>
public sealed class Settings(TrackedEnvironment environment, ConfigFile file, PolicyFile policy)
{
    private Dictionary<string, SettingValue>? saved;
    private Dictionary<string, SettingValue>? enforced;

    public SettingValue this[Setting setting]
    {
        get
        {
            var inFile = Saved.GetValueOrDefault(setting.Key);
            return Enforced.GetValueOrDefault(setting.Key) ?? FromVariable(setting) ?? inFile ?? DefaultOf(setting);
        }
    }

    public VersionFloors Oldest =>
        this[Setting.Oldest].Items is [var text] ? VersionFloors.TryParse(text)! : VersionFloors.None;

    /// <summary>The values that the administrator's policy sets, by key.</summary>
    public IReadOnlyDictionary<string, SettingValue> Enforced => enforced ??= policy.Read();

    public PolicyFile Policy => policy;

    private Dictionary<string, SettingValue> Saved => saved ??= file.Read();

    public TimeSpan Timeout => TimeSpan.FromSeconds(int.Parse(this[Setting.Timeout].Text));

    public bool IsOn(Setting setting) => this[setting].Text == "on";

    /// <summary>True if the policy, an environment variable or config.toml sets the setting.</summary>
    public bool IsSet(Setting setting) => this[setting].Source != SettingSource.Default;

    public bool IsEnforced(Setting setting) => this[setting].Source == SettingSource.Policy;

    /// <summary>For a hint: a way to change the setting, such as "turn it off", and who can take it.</summary>
    /// <param name="command">What a user who may change it runs, if that says more than the way does.</param>
    public string HowToChange(Setting setting, string way, string? command = null) =>
        IsEnforced(setting) ? $"ask your administrator to {way}" : command ?? way;

    public Address AddressOf(Setting setting) => this[setting].Addresses.Single();

    /// <summary>Names a setting and where it was set, for a message.</summary>
    public string Describe(Setting setting) =>
        IsSet(setting) ? $"the `{setting.Key}` setting ({this[setting].Place})" : $"the `{setting.Key}` setting";

    /// <summary>
    /// Reads the files now, for an operation that must fail on any error in them, whichever settings it later uses.
    /// </summary>
    public void RequireReadable() => _ = (Saved, Enforced);

    /// <summary>Reads the files, keeps their valid settings, and returns the errors instead of throwing them.</summary>
    public List<GoShimException> LoadDespiteMistakes()
    {
        List<GoShimException> mistakes = [];
        saved = file.Read(mistakes);
        enforced = policy.Read(mistakes);
        return mistakes;
    }

    public void Save(Setting setting, IReadOnlyList<string> items)
    {
        if (Enforced.GetValueOrDefault(setting.Key) is { } held)
            throw new GoShimException(
                $"`{setting.Key}` is set by the administrator's policy ({held.Place}), so nothing is saved",
                $"ask your administrator to change {policy.Path}"
            );
        file.Set(setting, items);
        saved = null;
    }

    private static SettingValue DefaultOf(Setting setting) =>
        new(setting.Default == "" ? [] : [setting.Default], SettingSource.Default, "default");

    private SettingValue? FromVariable(Setting setting)
    {
        var name = setting.Variable;
        if (environment.Variable(name) is not { } text)
            return null;
        return new(setting.Validate(setting.Split(text), name), SettingSource.Variable, name);
    }
}
