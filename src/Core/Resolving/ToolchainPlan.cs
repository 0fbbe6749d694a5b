using GoShim.Core.Calls;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>
/// The rules of which Go runs, as a list of candidates for <see cref="ToolchainResolver"/> to try in order. A plan uses
/// no network, writes nothing and prints nothing. It is lazy: a file is read only if the candidates before it lose.
/// </summary>
public sealed partial class ToolchainPlan(
    Selector selector,
    Locator locator,
    ToolchainStore store,
    ProjectToolchains projects,
    AgeLimit ageLimit,
    FallbackRules fallbacks
)
{
    /// <summary>The plan for running a call, or for explaining one. Only this plan has fallbacks.</summary>
    public IEnumerable<Candidate> ForLaunch(GoCall call, Choice choice)
    {
        if (call.Arguments.OnlyLocates && choice.Reason.Step >= SelectionStep.PinFile)
            yield return ForLocating(choice, selector.Default(call));
        // The default's fallback must satisfy the go line too, so a go.mod can block the default as well.
        var dependsOnModule =
            choice is { Reason.Step: SelectionStep.Default, Request.IsForeign: false } && choice.Minimum is not null;
        foreach (var candidate in WithNoticeOfOverruledPin(choice))
        {
            dependsOnModule |= candidate.Choice.Reason.IsModuleFile;
            yield return candidate;
        }
        if (!dependsOnModule || !MayRunWithoutModule(call.Arguments, choice))
            yield break;
        foreach (var candidate in fallbacks.ForRepair(selector.Default(call)))
            yield return candidate;
    }

    /// <summary>For work that needs the very toolchain that is asked for, such as an install or a release.</summary>
    public IEnumerable<Candidate> Exactly(Choice choice) => WithoutFallbacks(WithNoticeOfOverruledPin(choice));

    /// <summary>For a new lock: the locked release while it is valid and allowed, else the Go without a lock.</summary>
    public IEnumerable<Candidate> ForNewLock(ProjectToolchain project)
    {
        var unlocked = WithoutFallbacks(WithoutLock(project.Choice));
        if (project.Lock.Release is not { } locked)
            return unlocked;
        var ifForbidden = WithFirst(unlocked, first => first with { OnlyAfter = Losses.Refused });
        return ifForbidden.Prepend(new RequestCandidate(project.Choice, locked.Request));
    }

    /// <summary>
    /// For a package, a tool or Go's own source: the nearest installed Go that is new enough, else that Go's series,
    /// else `stable`.
    /// </summary>
    public IEnumerable<Candidate> AtLeast(GoVersion least, string askedBy)
    {
        var allowed = ageLimit.Allowed.From(least);
        var series = SeriesRequest.Onwards(ageLimit.FirstAllowedFrom(least));
        var choice = new Choice(series, new(SelectionStep.Module, askedBy));
        yield return new InstalledCandidate(choice, () =>
            store.InstalledWithin(allowed, Preference.Nearest).FirstOrDefault(toolchain => toolchain.IsOfficialRelease)
        );
        yield return new RequestCandidate(choice, series);
        yield return new RequestCandidate(choice, new ChannelRequest(Old: false))
        {
            OnlyAfter = Losses.NoSuchRelease,
            MovesChannel = true,
            Accepts = allowed,
        };
    }

    /// <summary>The plan that takes over when a winner turns out to be too old for a package or a tool.</summary>
    public IEnumerable<Candidate> InPlaceOf(Resolution tooOld, GoVersion least, string askedBy)
    {
        var newer = AtLeast(least, askedBy).Select(each => each.AsNewer($"{askedBy} needs go {least} or newer"));
        return tooOld.Candidate.IfTooOld ?? newer.Select(each => each with { OnBehalfOf = tooOld.Binding });
    }

    private static IEnumerable<Candidate> WithoutFallbacks(IEnumerable<Candidate> plan) =>
        plan.Where(candidate => !candidate.IsFallback)
            .Select(candidate => candidate with { OnlyAfter = Losses.WrongVersion, IsOptional = false });

    private static IEnumerable<Candidate> WithFirst(IEnumerable<Candidate> plan, Func<Candidate, Candidate> change) =>
        plan.Select((candidate, index) => index == 0 ? change(candidate) : candidate);

    /// <summary>Any Go can say where go.mod is, so that is no reason to download the project's own.</summary>
    private InstalledCandidate ForLocating(Choice choice, Choice byDefault)
    {
        var project = projects.Of(choice);
        var own = project?.Lock.Release?.Request ?? choice.Request;
        var needsOwn = own.IsForeign || (project is not null && projects.RequiresLock(project));
        var installed = store.InstalledWithin(ageLimit.Allowed, Preference.Newest).Where(go => go.Version!.CanSwitch);
        return new(byDefault, () => needsOwn || locator.Find(own) is not null ? null : installed.FirstOrDefault())
        {
            Why = $"any installed Go can answer this, and {own} is not installed",
        };
    }

    private IEnumerable<Candidate> WithNoticeOfOverruledPin(Choice choice)
    {
        var plan = Candidates(choice);
        if (choice.Overruled is not { } pin)
            return plan;
        var why = $"{pin.Reason} pins {pin.Request}, and {choice.Reason} needs a newer Go";
        return plan.Select(each => each.Role == CandidateRole.Primary ? each.AsNewer(each.Why ?? why) : each);
    }

    /// <summary>A go.mod that asks for an unavailable Go must not block the commands that could fix it.</summary>
    private bool MayRunWithoutModule(GoArguments arguments, Choice choice)
    {
        if (!arguments.WorksWithoutModule)
            return false;
        var ofFolder = (choice as RemotePackageChoice)?.OfFolder ?? choice;
        if (projects.Of(ofFolder) is not { } project || !projects.RequiresLock(project))
            return true;
        // With `locked` on, no other Go edits the module, and no other Go runs at all beside a valid lock.
        var editsModule = arguments is { Kind: CallKind.ChangesRequirements, CreatesModuleFile: false };
        return !editsModule && project.Lock.Stale is not null;
    }

    private IEnumerable<Candidate> Candidates(Choice choice) =>
        choice switch
        {
            InvalidModuleChoice invalid => [new RefusedCandidate(invalid, invalid.Error)],
            DependencyChoice dependency => ForDependency(dependency),
            RemotePackageChoice remote => ForRemotePackage(remote),
            _ when projects.Of(choice) is { } project => ForProject(choice, project),
            _ => WithoutLock(choice),
        };

    /// <summary>A valid lock decides alone. Any other is an error if `locked` is on, and is ignored if not.</summary>
    private IEnumerable<Candidate> ForProject(Choice choice, ProjectToolchain project)
    {
        var status = project.Lock;
        if ((status.ReadError ?? projects.LockRefusal(project)) is { } refusal)
            return [new RefusedCandidate(project.Choice, refusal)];
        List<GoShimException> warnings = project.CancelledBump is { } cancelled ? [cancelled] : [];
        if (status.Release is { } locked)
            return [new LockedCandidate(project.Choice, status.File!, locked) { Warnings = warnings }];
        if (status.File is not null)
            warnings.Add(
                new($"{status.Stale}; ignoring it", status.Remedy ?? "run `goshim lock` to bring it up to date")
            );
        var plan = WithoutLock(choice);
        return warnings.Count == 0 ? plan : WithFirst(plan, first => first with { Warnings = warnings });
    }

    private IEnumerable<Candidate> WithoutLock(Choice choice)
    {
        if (choice is GoLineChoice line && ageLimit.Raise(line) is { } raised)
            return ForRaisedLine(raised, ageLimit.WhyRaised(line));
        if (choice is ModuleChoice module)
            return ForModule(module);
        return choice.Reason.IsPin ? ForPin(choice) : ByRequest(choice);
    }

    private IEnumerable<Candidate> ByRequest(Choice choice) =>
        FallbacksOf(choice).Prepend(Requested(choice, choice.Request));

    private IEnumerable<Candidate> FallbacksOf(Choice choice) =>
        fallbacks
            .ForDefault(choice, new(AtLeast: choice.Minimum))
            .Concat(fallbacks.ForGoLine(choice))
            .Concat(fallbacks.ForSeries(choice));

    /// <summary>The request, within what the `oldest` setting allows this choice.</summary>
    private Candidate Requested(Choice choice, Request request)
    {
        if (request is ChannelRequest channel && FloorAboveChannel(choice, channel) is { } floor)
            return MovedAboveFloor(choice, channel, floor);
        if (ageLimit.Narrow(choice, request) is not { } allowed)
            return new RefusedCandidate(choice, ageLimit.Violation(request.Floor, choice)!);
        // A company's proxy often serves any release by name, and lists none.
        var named =
            choice is GoLineChoice && allowed is SeriesRequest { AtLeast: { IsLanguage: false } least } ? least : null;
        return new RequestCandidate(choice, allowed) { IfUnlisted = named is null ? null : new(named) };
    }

    private GoVersion? FloorAboveChannel(Choice choice, ChannelRequest channel) =>
        ageLimit.Allowed == VersionRange.Any
            ? null
            : ageLimit.FloorAbove(locator.LastResolved(channel)?.Version, choice);

    /// <summary>`stable` moves on when the release that it last meant is forbidden.</summary>
    private Candidate MovedAboveFloor(Choice choice, ChannelRequest channel, GoVersion floor)
    {
        var why =
            $"the release that {channel} last resolved to is older than {floor}, which the `oldest` setting forbids";
        if (InstalledFor(channel, ageLimit.Allowed.From(floor)) is { } installed)
            return new InstalledCandidate(choice, () => installed) { Why = why };
        return new RequestCandidate(choice, channel) { MovesChannel = true, Why = why };
    }

    /// <summary>
    /// Every installed release has been `stable` at some time, so one that is new enough saves a request.
    /// </summary>
    private Toolchain? InstalledFor(ChannelRequest channel, VersionRange accepts) =>
        store
            .InstalledWithin(accepts, Preference.Newest)
            .FirstOrDefault(toolchain => !channel.Old && channel.Allows(toolchain.Release!));

    /// <summary>
    /// A pin of a series or a channel moves on when the release that it means cannot read the module, or is an earlier
    /// patch than the `toolchain` line names.
    /// </summary>
    private IEnumerable<Candidate> ForPin(Choice pin)
    {
        var request = ageLimit.Narrow(pin, pin.Request);
        var current = request is { Fixed: null, IsForeign: false } ? locator.Find(request) : null;
        if (current is null && pin is PinFileChoice { Bump: { } bump } && request?.From(bump.Since) is { } bumped)
            return ByRequest(pin with { Request = bumped });
        if (current is null || pin.UnmetModuleRequirement(current.Version!) is not { } requirement)
            return ByRequest(pin);

        var why = $"{requirement}";
        var fallback = FallbackRules.ForMovingPin(pin, current);
        if (request is ChannelRequest channel)
            return [.. MovedChannel(pin, channel, requirement.Since, why), fallback, Requested(pin, channel)];
        if (request!.From(requirement.Since) is { } laterPatches)
            return [new RequestCandidate(pin, laterPatches) { Why = why, FailureContext = why }, fallback];
        return ByRequest(pin);
    }

    private IEnumerable<Candidate> MovedChannel(Choice pin, ChannelRequest channel, GoVersion least, string why)
    {
        var accepts = new VersionRange(AtLeast: least);
        if (!channel.Old)
            yield return new InstalledCandidate(pin, () => InstalledFor(channel, accepts.Within(ageLimit.Allowed)))
            {
                Why = why,
            };
        yield return new RequestCandidate(pin, channel)
        {
            MovesChannel = true,
            Accepts = accepts,
            Why = why,
        };
    }
}
