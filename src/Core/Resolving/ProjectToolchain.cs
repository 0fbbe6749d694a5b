using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>What a project's files say about its Go. The plan, advice, locks, moves and releases read this.</summary>
/// <param name="Choice">What the resolver takes to find that Go.</param>
public sealed record ProjectToolchain(Choice Choice, Declaration Deciding, AllowedReleases Allowed, LockStatus Lock)
{
    public string LockPath => LockFile.Beside(Deciding.File);

    /// <summary>True if the project gets a newer patch only when the deciding declaration is edited.</summary>
    public bool CanBeRaised { get; init; }

    /// <summary>Set if an exact pin keeps the project from the later patch that its `toolchain` line names.</summary>
    public GoShimException? CancelledBump { get; init; }

    /// <summary>True for a go line that leaves the choice to the default, or to a pin above the project.</summary>
    public bool IsOnlyMinimum => Choice is ModuleChoice { IsOnlyMinimum: true };

    /// <summary>
    /// What the project's files ask for on every machine: the locked release, or else what the deciding line names. For
    /// a go line, that is its series from that version on.
    /// </summary>
    public Request Committed =>
        Lock.Release?.Request ?? (Choice is GoLineChoice line ? SeriesRequest.Onwards(line.GoLine) : Choice.Request);

    /// <summary>True if nothing but a go line selects the Go, so that any newer Go builds the project too.</summary>
    public bool HasOnlyGoLine => Deciding.Kind == DeclarationKind.GoLine && Lock.Release is null;

    /// <summary>The lock file, whether or not it is stale. Throws if it is there and cannot be understood.</summary>
    public LockFile? ReadableLock() => Lock.ReadError is null ? Lock.File : throw Lock.ReadError;
}

/// <summary>Describes a project's Go, from a choice and the lock file beside the file that made it.</summary>
public sealed class ProjectToolchains(Selector selector, Settings settings, TrackedEnvironment environment)
{
    /// <summary>What a folder's own files ask for, whatever the variables say.</summary>
    public ProjectToolchain? In(string? folder) => Of(selector.SelectByFiles(folder));

    /// <returns>Null unless a file asks for a release, and so for a linked Go and for `system`.</returns>
    public ProjectToolchain? Of(Choice? choice)
    {
        if (((choice as RaisedChoice)?.Module ?? choice) is not FileChoice { Written.IsForeign: false } deciding)
            return null;
        var status = LockStatusOf(deciding);
        // A go.mod may be locked to a later Go than it names. Then the lock decides, and it is the lock that moves.
        var isLockAhead = status.Release is { } locked && !deciding.Request.Allows(locked);
        return new(deciding, deciding.Declaration, deciding.Allowed, status)
        {
            CanBeRaised = deciding.CanBeRaised && !isLockAhead,
            CancelledBump = deciding is PinFileChoice { CancelsBump: true } pin ? Cancellation(pin) : null,
        };
    }

    /// <summary>
    /// True if the `locked` setting requires a lock file. A pin in the user's home folder is exempt, because there is
    /// no repository to commit a lock file to.
    /// </summary>
    internal bool RequiresLock(ProjectToolchain project) =>
        project.Choice.FromRepository && settings.IsOn(Setting.Locked);

    /// <returns>
    /// Null unless the project's lock cannot check this machine's Go, or the project must have a lock and has none.
    /// </returns>
    internal GoShimException? LockRefusal(ProjectToolchain project)
    {
        const string Lock = "run `goshim lock`, and commit the result";
        var status = project.Lock;
        if (status.Stale is null)
            return status.MissingHash is null
                ? null
                : new($"{status.MissingHash}, so it cannot check {status.Release}", Lock);
        return RequiresLock(project)
            ? new($"{status.Stale}, and {settings.Describe(Setting.Locked)} is on", status.Remedy ?? Lock)
            : null;
    }

    private static GoShimException Cancellation(PinFileChoice pin)
    {
        Request patch = new ExactRequest(pin.Bump!.Since);
        var raised = pin.Request is MicrosoftRequest ? new MicrosoftRequest(patch) : patch;
        return new(
            $"{pin.Reason} pins {pin.Request}, but {pin.Bump.Cause} asks for the later patch {patch}",
            $"run `{Advisor.PinIn(pin.Declaration.File, $"{raised}")}`"
        );
    }

    private LockStatus LockStatusOf(FileChoice choice) =>
        GoShimException.Catching(
            () => LockStatus.Of(LockFile.Read(LockFile.Beside(choice.Declaration.File), environment), choice),
            error => new(File: null, Stale: error.Message) { ReadError = error }
        );
}
