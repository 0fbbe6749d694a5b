using GoShim.Core.Configuration;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>The `oldest` setting, which keeps a repository's files from selecting an old Go.</summary>
public sealed class AgeLimit(Settings settings)
{
    public GoVersion? Oldest => settings.Oldest;

    /// <summary>The choice's request. A series that reaches past the limit is narrowed, not refused.</summary>
    public Request Narrow(Choice choice)
    {
        if (choice is not { FromRepository: true, Request: SeriesRequest series })
            return choice.Request;
        if (Oldest is not { } oldest || series.Floor >= oldest)
            return series;
        return series.Series == oldest.Series ? series with { AtLeast = oldest } : throw TooOld($"{series}", choice);
    }

    public void Require(GoVersion? version, Choice choice)
    {
        if (choice.FromRepository && Oldest is { } oldest && version is not null && version < oldest)
            throw TooOld(version.Name, choice);
    }

    /// <summary>Gives the resolution back, if its own choice may have it.</summary>
    public Resolution Admit(Resolution resolution)
    {
        Require(resolution.Version, resolution.Choice);
        return resolution;
    }

    private GoShimException TooOld(string name, Choice choice) =>
        new(
            $"{name} is older than {settings[Setting.Oldest].Text}, "
                + $"which {settings.Describe(Setting.Oldest)} forbids (asked for by {choice.Reason})",
            "raise the project's version, or choose one yourself with `go +VERSION`"
        );
}
