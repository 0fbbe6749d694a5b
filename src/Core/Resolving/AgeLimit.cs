using GoShim.Core.Configuration;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>The `oldest` setting forbids the Go that was asked for.</summary>
public sealed class BelowOldestException(string message, string hint) : GoShimException(message, hint);

/// <summary>
/// The `oldest` setting. It binds a repository's files and every fallback. In an administrator's policy, it also binds
/// what the user names.
/// </summary>
public sealed class AgeLimit(Settings settings)
{
    public VersionRange Allowed => settings.Oldest.Allowed;

    public GoVersion FirstAllowedFrom(GoVersion least) => settings.Oldest.Above(least) ?? least;

    /// <summary>The floor that keeps a choice from having this version; null if it may have it.</summary>
    public GoVersion? FloorAbove(GoVersion? version, Choice choice) =>
        version is not null && Binds(choice) ? settings.Oldest.Above(version) : null;

    /// <summary>The part of a series that a choice may have. Any other kind of request is returned as it is.</summary>
    /// <returns>Null if the whole series is too old.</returns>
    public Request? Narrow(Choice choice, Request request)
    {
        if (request is not SeriesRequest series || FloorAbove(series.Floor, choice) is not { } floor)
            return request;
        return series.From(floor);
    }

    /// <summary>
    /// A go line is only a minimum, so one below a floor is raised: to the floor of its series or, if its series is
    /// below them all, to the default.
    /// </summary>
    /// <returns>Null if the line needs no raising.</returns>
    internal GoLineChoice? Raise(GoLineChoice line)
    {
        if (line.OldestRule != OldestRule.Usual || FloorAbove(line.GoLine, line) is not { } floor)
            return null;
        var cause = settings.Describe(Setting.Oldest);
        var gaps = Allowed.Gaps?.Select(gap => new GapRequirement(cause, gap.AtLeast!, gap.Below!)) ?? [];
        var raised = line with
        {
            Requirements =
            [
                .. line.Requirements,
                new MinimumGoRequirement(cause, floor, RequirementScope.Call),
                .. gaps,
            ],
            Default = new(() => line.Default.Value with { OldestRule = OldestRule.Strict }),
        };
        if (floor.Series == line.GoLine.Series)
            return raised with { Request = line.Request.From(floor) ?? new ExactRequest(floor) };
        return raised with
        {
            Request = SeriesRequest.Onwards(floor),
            Reading = line.Reading with { Meaning = GoLineMeaning.Minimum },
        };
    }

    internal string WhyRaised(GoLineChoice line) =>
        $"go {line.GoLine} is only a minimum, and {settings.Describe(Setting.Oldest)} is {settings.Oldest}";

    /// <param name="lockPath">Set if the version comes from the choice's lock file.</param>
    /// <returns>Null if the choice may have this version.</returns>
    public BelowOldestException? Violation(GoVersion? version, Choice choice, string? lockPath = null)
    {
        if (FloorAbove(version, choice) is not { } floor)
            return null;
        var name = version!.IsLanguage ? $"{version}" : version.Name;
        var lockedBy = lockPath is null ? "" : $", and locked by {lockPath}";
        return new(
            $"{name} is older than {floor}, which {settings.Describe(Setting.Oldest)} forbids "
                + $"(asked for by {choice.Reason}{lockedBy})",
            Remedy(choice, floor, isInSeries: version.Series == floor.Series, isLocked: lockPath is not null)
        );
    }

    private string Remedy(Choice choice, GoVersion floor, bool isInSeries, bool isLocked) =>
        choice switch
        {
            { Reason.Step: SelectionStep.Argument, Request: not ChannelRequest } =>
                $"ask for {floor} or a later release",
            GoLineChoice when isLocked && !isInSeries => "run `goshim lock --update`",
            FileChoice { CanBeRaised: true } when isInSeries => $"run `{Advisor.RaisePin}`",
            FileChoice when isLocked && (choice.Request is ChannelRequest || choice.Request.From(floor) is not null) =>
                "run `goshim upgrade`",
            GoLineChoice when isLocked => "run `goshim upgrade`",
            FileChoice { Reason.File: { } file } => $"run `{Advisor.PinIn(file, $"{floor.Series}")}`",
            { Request: ChannelRequest } => "run `goshim upgrade`",
            _ when choice.Reason.Source == settings.Describe(Setting.DefaultRequest) => settings.HowToChange(
                Setting.DefaultRequest,
                "raise the default",
                "run `goshim default stable`"
            ),
            _ => $"ask for {floor} or a later release",
        };

    private bool Binds(Choice choice) =>
        choice.OldestRule switch
        {
            OldestRule.Waived => false,
            OldestRule.Strict => true,
            _ => choice.FromRepository || settings.IsEnforced(Setting.Oldest),
        };
}
