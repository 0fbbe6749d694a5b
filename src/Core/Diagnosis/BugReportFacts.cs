using System.Runtime.InteropServices;
using GoShim.Core.Configuration;
using GoShim.Core.OwnReleases;
using GoShim.Core.Versions;

namespace GoShim.Core.Diagnosis;

public sealed record Fact(string Name, string Value);

/// <summary>What a bug report needs to say about this installation. It holds no password or token.</summary>
public sealed class BugReportFacts(OwnBuild build, Home home, Settings settings)
{
    public List<Fact> Gather() =>
        [
            new("goshim", $"{build.Version}"),
            new("platform", $"{Platform.Current.Target} ({RuntimeInformation.OSDescription})"),
            new("home folder", home.Root),
            .. Setting.All.Select(IfChanged).OfType<Fact>(),
        ];

    private Fact? IfChanged(Setting setting)
    {
        // The check of the settings reports a mistake.
        if (GoShimException.IgnoringErrors(() => settings[setting]) is not { } value || !settings.IsSet(setting))
            return null;
        var shown = new SettingInForce(setting, value).Shown;
        return new("setting", $"{setting.Key} = {shown}, from {value.Place}");
    }
}
