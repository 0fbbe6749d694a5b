using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>
/// The candidates that follow a failure. A fallback is an installed Go that satisfies the module and the `oldest`
/// setting. It follows any failure to get the wanted Go, except an archive with the wrong hash.
/// </summary>
public sealed class FallbackRules(ToolchainStore store, Locator locator, ProjectToolchains projects, AgeLimit ageLimit)
{
    /// <summary>With `auto-install` off the default has a fallback, and a go line stays an error.</summary>
    internal const Losses DefaultUnavailable = Losses.Unavailable | Losses.AutoInstallOff;

    /// <summary>For the `default` setting: the newest installed Go in the range, else the system's.</summary>
    /// <returns>Nothing for a pin above the project, which can be a module's default too.</returns>
    internal IEnumerable<Candidate> ForDefault(Choice choice, VersionRange accepts, Losses after = DefaultUnavailable)
    {
        if (choice.Reason.Step == SelectionStep.Default)
            yield return Fallback(choice, after, () => InstalledOrSystem(accepts, Preference.Newest));
    }

    /// <summary>For a go line under `go-line = auto`: the nearest installed Go, else the system's.</summary>
    internal IEnumerable<Candidate> ForGoLine(Choice choice)
    {
        if (choice is not GoLineChoice { Reading.AllowsFallback: true } line)
            yield break;
        var accepts = new VersionRange(AtLeast: line.Minimum).From(line.Least);
        // There is none beside a lock file, even a stale one.
        if (projects.Of(line) is { Lock.File: null } project && !projects.RequiresLock(project))
            yield return Fallback(line, Losses.Unavailable, () => InstalledOrSystem(accepts, Preference.Nearest));
    }

    /// <summary>An installed prerelease of a series is the best that is known of it until a source answers.</summary>
    internal IEnumerable<Candidate> ForSeries(Choice choice)
    {
        if (choice.Request is not SeriesRequest series)
            yield break;
        bool IsUsable(GoVersion version) => version.IsPrerelease && ageLimit.Allowed.Contains(version);
        yield return Fallback(choice, Losses.SourcesUnreachable, () =>
            store.Installed(series).FirstOrDefault(toolchain => IsUsable(toolchain.Version!))
        );
    }

    /// <summary>
    /// For a pin that should move to a later release. What it means now can still format code and fix the go line.
    /// </summary>
    internal static Candidate ForMovingPin(Choice pin, Toolchain current) =>
        Fallback(pin, DefaultUnavailable, () => current);

    /// <summary>For a command that works whatever go.mod asks for: the default, or else any installed Go.</summary>
    internal IEnumerable<Candidate> ForRepair(Choice byDefault)
    {
        const Losses After = DefaultUnavailable | Losses.NotOnThisMachine | Losses.Refused;
        Toolchain? Find() => locator.Find(byDefault.Request) ?? InstalledOrSystem(VersionRange.Any, Preference.Newest);
        yield return new InstalledCandidate(byDefault, Find) { Role = CandidateRole.Repair, OnlyAfter = After };
        yield return new RequestCandidate(byDefault, byDefault.Request)
        {
            Role = CandidateRole.Repair,
            OnlyAfter = After,
        };
    }

    private static InstalledCandidate Fallback(Choice choice, Losses after, Func<Toolchain?> find) =>
        new(choice, find) { Role = CandidateRole.Fallback, OnlyAfter = after };

    private Toolchain? InstalledOrSystem(VersionRange accepts, Preference preference)
    {
        var allowed = accepts.Within(ageLimit.Allowed);
        var installed = store.InstalledWithin(allowed, preference).FirstOrDefault();
        if (installed is { Version.IsPrerelease: false })
            return installed;
        return locator.FindSystem() is { } system && allowed.Contains(system.Version) ? system : installed;
    }
}
