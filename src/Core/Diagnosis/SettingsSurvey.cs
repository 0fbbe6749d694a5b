using GoShim.Core.Configuration;
using GoShim.Core.OwnReleases;
using GoShim.Core.Sources;

namespace GoShim.Core.Diagnosis;

public sealed record SettingInForce(Setting Setting, SettingValue Value)
{
    /// <summary>The value for a list or a report, without the parts of an address that may hold a token.</summary>
    public string Shown => Setting.IsAddress ? string.Join(',', Value.Addresses) : Value.Text;

    /// <summary>The value for a user who asks for this one setting. Only a login is masked.</summary>
    public string Whole => string.Join(',', Value.Items.Select(Address.WithMaskedLogin));
}

/// <summary>
/// The effective values of the settings, including values that are compiled in or implied by other settings.
/// </summary>
public sealed class SettingsSurvey(Settings settings, OwnBuild build, SourceOrder sources)
{
    public SettingInForce Of(Setting setting)
    {
        var value = build.ValueOf(setting, settings);
        var isImplied = setting == Setting.Sources && value.Items.Count == 0;
        return new(setting, isImplied ? value with { Items = sources.Names } : value);
    }
}
