using GoShim.Core.Configuration;
using GoShim.Core.Signing;
using GoShim.Core.Trust;

namespace GoShim.Core.OwnReleases;

/// <summary>Where goshim's own releases are, and who may sign them.</summary>
public sealed record UpdateSource(Address Address, TrustedKeys Keys)
{
    public static UpdateSource Of(OwnBuild build, Settings settings, Lazy<Ed25519> ed25519)
    {
        var url = build.ValueOf(Setting.UpdateUrl, settings);
        var keys = build.ValueOf(Setting.UpdateKeys, settings);
        if (url.Items.Count == 0)
            throw NotGiven("place to find releases");
        if (keys.Items.Count == 0)
            throw NotGiven("key to check releases with");
        return new(url.Addresses.First(), new(keys.Items, ed25519.Value));
    }

    private static GoShimException NotGiven(string what) =>
        new(
            $"this build of goshim was given no {what}",
            "a build from source has none; install a released goshim, "
                + "or set `update-url` and `update-keys` with `goshim config set`"
        );
}
