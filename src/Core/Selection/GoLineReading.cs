using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

public enum GoLineMeaning
{
    /// <summary>Exactly the release on the line.</summary>
    Release,

    /// <summary>The newest patch of the line's series.</summary>
    Series,

    /// <summary>The line's version or any later one, because the `go-line` setting is `minimum`.</summary>
    Minimum,

    /// <summary>The line's version or any later one, because before 1.21 the line was only advice.</summary>
    Advice,

    /// <summary>The line's version or any later one, because this platform has no release that old.</summary>
    BeforePlatform,
}

/// <summary>How a go line is interpreted under the `go-line` setting.</summary>
public sealed record GoLineReading(string Setting, GoLineMeaning Meaning)
{
    public const string Auto = "auto";
    public const string Exact = "exact";

    /// <summary>True if the line is only a minimum, so the default toolchain runs whenever it is new enough.</summary>
    public bool IsOnlyMinimum => Meaning is not (GoLineMeaning.Release or GoLineMeaning.Series);

    /// <summary>True when any installed Go that is new enough may run if the line's release is not available.</summary>
    public bool AllowsFallback => Setting == Auto;

    /// <param name="setting">The `go-line` setting.</param>
    /// <param name="written">What the line says: a series or a release.</param>
    public static GoLineReading Of(string setting, Request written)
    {
        var version = written.Floor!;
        if (setting == "minimum")
            return new(setting, GoLineMeaning.Minimum);
        if (setting == Auto && !version.CanSwitch)
            return new(setting, GoLineMeaning.Advice);
        if (version < Platform.Current.FirstSeries.Floor)
            return new(setting, GoLineMeaning.BeforePlatform);
        var meansRelease = setting == Exact && written is ExactRequest;
        return new(setting, meansRelease ? GoLineMeaning.Release : GoLineMeaning.Series);
    }

    /// <summary>
    /// The request that the go line means. If the line is only a minimum, this request applies when the default
    /// toolchain is too old.
    /// </summary>
    public Request RequestFor(Request written)
    {
        if (written is not ExactRequest { Version: var version } || !Widens(version))
            return written;
        return new SeriesRequest(version.Series, version);
    }

    public string Explain(Request request)
    {
        var meaning = Meaning switch
        {
            GoLineMeaning.Release => $"the go line means {request} exactly",
            GoLineMeaning.Series => $"the go line means the newest patch of {request}",
            GoLineMeaning.Minimum => "the go line is only a minimum",
            GoLineMeaning.Advice => "a go line below 1.21 is only a minimum",
            _ => $"{Platform.Current} has no release that old, so the go line is only a minimum",
        };
        return $"{meaning} (go-line is {Setting})";
    }

    private bool Widens(GoVersion release) =>
        Meaning == GoLineMeaning.Series
        || Setting == "latest-patch"
        || (Meaning == GoLineMeaning.Minimum && release == release.Series.FirstRelease);
}
