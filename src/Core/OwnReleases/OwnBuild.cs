using System.Runtime.InteropServices;
using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.OwnReleases;

/// <summary>
/// What was compiled into the running goshim. The URL and the keys are empty in a build that was given none.
/// </summary>
public sealed record OwnBuild(SemanticVersion Version, string UpdateUrl, string UpdateKeys)
{
    /// <summary>The name of the goshim release file for this platform.</summary>
    public static string AssetName
    {
        get
        {
            var libc = RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal) ? "-musl" : "";
            return $"goshim-{Platform.Current}{libc}{Platform.Current.ExecutableSuffix}";
        }
    }

    /// <summary>A setting's value: the user's, else the one compiled in.</summary>
    public SettingValue ValueOf(Setting setting, Settings settings)
    {
        var value = settings[setting];
        if (value.Source != SettingSource.Default || CompiledIn(setting) is not { } text)
            return value;
        return value with { Items = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) };
    }

    private string? CompiledIn(Setting setting)
    {
        if (setting == Setting.UpdateUrl)
            return UpdateUrl;
        return setting == Setting.UpdateKeys ? UpdateKeys : null;
    }
}
