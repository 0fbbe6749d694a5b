using System.Runtime.InteropServices;
using GoShim.Core.Configuration;
using GoShim.Core.Versions;
using GoShim.Updater.Signing;

namespace GoShim.Updater.Updating;

/// <summary>
/// What was compiled into the running goshim. The URL and the keys are empty in a build that was given none.
/// </summary>
public sealed record OwnBuild(SemanticVersion Version, string UpdateUrl, string UpdateKeys)
{
    /// <summary>The file of a release that runs here.</summary>
    public static string AssetName =>
        $"goshim-{Platform.Current}{(RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal) ? "-musl" : "")}{Platform.Current.ExecutableSuffix}";

    /// <summary>A setting's value: the user's, else the one compiled in.</summary>
    public SettingValue ValueOf(Setting setting, Settings settings) =>
        settings[setting] is { Source: SettingSource.Default } unset
        && (setting == Setting.UpdateUrl || setting == Setting.UpdateKeys)
            ? unset with
            {
                Items = (setting == Setting.UpdateUrl ? UpdateUrl : UpdateKeys).Split(
                    [',', ' '],
                    StringSplitOptions.RemoveEmptyEntries
                ),
            }
            : settings[setting];
}
