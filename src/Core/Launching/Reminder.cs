using GoShim.Core.Configuration;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// Reminds the user, at most once a week for each toolchain, that the Go about to run lacks fixes, or that goshim has
/// not checked for fixes recently. It uses no network.
/// </summary>
public sealed class Reminder(
    Advisor advisor,
    KnownGoReleases known,
    ToolchainStore store,
    Settings settings,
    Home home,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    private const int DaysBetween = 7,
        DaysUntilStale = 35;

    public void GiveIfDue(Resolution resolution)
    {
        if (
            resolution is not { Release: { } release, Toolchain: not null, Lock: null }
            || IsExactPin(resolution.Choice)
        )
            return;
        if (!environment.IsWatched() || environment.Variable("CI") is not null || !settings.IsOn(Setting.Reminders))
            return;
        var now = environment.NowForToday();
        var mark = new UsageMark(Path.Join(home.Cache, $"reminded-1-{release.Name}"));
        bool WasGiven() => (now - mark.LastUse)?.Duration().TotalDays < DaysBetween;
        if (WasGiven() || (advisor.On(resolution)?.ToString() ?? Staleness(release, now)) is not { } reminder)
            return;
        mark.Touch();
        // If the marker file could not be written, print nothing. Otherwise the reminder would appear on every call.
        if (WasGiven())
            reporter.Notice($"{reminder} (to stop these reminders, run `goshim config set reminders off`)");
    }

    private static bool IsExactPin(Choice choice) =>
        choice is { Request.Fixed: not null, Reason.Step: not (SelectionStep.Module or SelectionStep.Default) };

    private string? Staleness(GoRelease release, DateTimeOffset now)
    {
        var days = (now - (known.LastLook ?? store.ReceiptOf(release)?.Installed))?.Days;
        return days >= DaysUntilStale
            ? $"{release} has not been checked for newer patches in {days} days; to check, run `goshim upgrade`"
            : null;
    }
}
