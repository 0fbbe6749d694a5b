using GoShim.Core.Configuration;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>The `oldest` setting, which keeps an old Go from running unless the user names it.</summary>
public sealed class AgeLimit(Settings settings)
{
    public GoVersion? Oldest => settings.Oldest;

    public VersionRange Allowed => new(AtLeast: Oldest);

    /// <summary>The part of a series that a choice may have. Any other kind of request is returned as it is.</summary>
    /// <returns>Null if the whole series is too old.</returns>
    public Request? Narrow(Choice choice, Request request)
    {
        if (!choice.FromRepository || request is not SeriesRequest series)
            return request;
        if (Oldest is not { } oldest || series.Floor >= oldest)
            return series;
        return series.Series == oldest.Series ? series with { AtLeast = oldest } : null;
    }

    /// <returns>Null if the choice may have this version.</returns>
    public GoShimException? Violation(GoVersion? version, Choice choice)
    {
        var isTooOld = choice.FromRepository && version is not null && !Allowed.Contains(version);
        return isTooOld ? TooOld(version!.Name, choice) : null;
    }

    internal GoShimException TooOld(string name, Choice choice) =>
        new(
            $"{name} is older than {settings[Setting.Oldest].Text}, "
                + $"which {settings.Describe(Setting.Oldest)} forbids (asked for by {choice.Reason})",
            "raise the project's version, or choose one yourself with `go +VERSION`"
        );
}
