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

    /// <summary>A URL's query may hold a token.</summary>
    private static string WithoutSecrets(string item)
    {
        var withoutLogin = Address.Redact(item);
        return withoutLogin.Split('?', 2) is [var start, _] ? $"{start}?***" : withoutLogin;
    }

    private Fact? IfChanged(Setting setting)
    {
        // The check of the settings reports a mistake.
        if (GoShimException.IgnoringErrors(() => settings[setting]) is not { } value || !settings.IsSet(setting))
            return null;
        var shown = string.Join(',', value.Items.Select(WithoutSecrets));
        return new("setting", $"{setting.Key} = {shown}, from {value.Place}");
    }
}
