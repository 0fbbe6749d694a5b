using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

/// <summary>Describes a project that `upgrade` left on an old toolchain, and why.</summary>
/// <param name="Place">Where the request for that toolchain comes from.</param>
public sealed record LeftBehind(string Place, string Why, Advice Advice);

/// <summary>
/// The part of `goshim upgrade` that is about the working folder: its pin, its `toolchain` line and its lock.
/// </summary>
public sealed class ProjectUpgrader(
    Catalog catalog,
    Selector selector,
    ToolchainResolver resolver,
    RequestInstaller installer,
    Advisor advisor,
    PinEditor pins,
    ToolchainLockBuilder locks,
    ProjectEditor files,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <returns>
    /// Null if there is no newer release. The private upgrade methods below use null in the same way.
    /// </returns>
    internal Upgrade? Move(bool raisePin, bool dryRun)
    {
        if (dryRun || selector.SelectByFiles() is not FileChoice)
            return Move(raisePin, edit: null);
        return files.Edit(edit => Move(raisePin, edit));
    }

    /// <param name="moves">The upgrades that were made, or that a dry run would make.</param>
    internal LeftBehind? LeftBehind(List<Upgrade> moves)
    {
        var resolution = resolver.Decide(selector.SelectIn(), Purpose.Exact, Access.Local).WinnerIfKnown();
        if (resolution is null || advisor.On(resolution) is not { } advice)
            return null;
        var choice = resolution.Choice;
        var isMoved = moves.Exists(move =>
            move.From == resolution.Name && (choice.Request.Fixed is null || move.What == choice.Reason.File)
        );
        if (isMoved && (!advice.IsUnsupported || choice.Request is ChannelRequest))
            return null;
        var why = choice switch
        {
            GoLineChoice when advice.IsUnsupported =>
                $"its `go` line means {choice.Request}; `go-line latest-patch` stays in it, `minimum` leaves it",
            GoLineChoice => $"its `go` line means {choice.Request}, unless you set `go-line latest-patch` or `minimum`",
            ToolchainLineChoice => "its `toolchain` line names that release",
            _ => $"it {(choice.Reason.IsPin ? "pins" : "asks for")} {choice.Request}",
        };
        return new($"{choice.Reason}", why, advice);
    }

    private static bool IsRaisable(Choice? choice)
    {
        var isExact = choice?.Request is ExactRequest or MicrosoftRequest { Upstream: ExactRequest };
        return isExact && (choice is ToolchainLineChoice || Path.GetFileName(choice!.Reason.File) == ProjectFile.Name);
    }

    /// <summary>
    /// Returns the file's text with a new toolchain line. The real `go` produces the text with `edit -print`, and the
    /// caller writes it as part of the project edit.
    /// </summary>
    private static string WithToolchainLine(string file, Toolchain toolchain)
    {
        var isModule = Path.GetFileName(file) == "go.mod";
        string[] words = [isModule ? "mod" : "work", "edit", $"-toolchain={toolchain.Name}", "-print", file];
        var result = ChildProcess.Capture(toolchain.WithoutUsersSettings(words), Interruption.Token);
        if (
            result.ExitCode == 0
            && ModuleFile.Scan(file, Encoding.UTF8.GetBytes(result.Output)).Toolchain?.Value == toolchain.Name
        )
            return result.Output;
        throw new GoShimException($"`go {words[0]} edit` cannot change {file}{result.Transcript}", "correct the file");
    }

    /// <param name="edit">Null for a dry run.</param>
    private Upgrade? Move(bool raisePin, ProjectEdit? edit)
    {
        var choice = selector.SelectByFiles();
        if (raisePin && IsRaisable(choice))
            return Raise(choice!, edit);
        if (raisePin)
            reporter.Notice(
                $"there is no exact pin in a {ProjectFile.Name} here, nor a `toolchain` line, for --pin to raise"
            );
        return LockChecks.Lockable(choice) is { } lockable ? MoveLock(lockable, edit) : null;
    }

    private Upgrade? Raise(Choice exact, ProjectEdit? edit)
    {
        var file = exact.Reason.File!;
        var from = exact.Request.Fixed ?? resolver.Decide(exact, Purpose.Exact, Access.Query).RequireWinner().Release!;
        var to = catalog.Newest(from.SeriesRequest, $"{exact.Reason}");
        if (!to.IsNewerThan(from))
            return null;
        if (edit is null)
            return new(file, from, to);
        var toolchain = installer.Install(to.Request).Toolchain;
        if (exact is ToolchainLineChoice)
            RaiseLine(file, toolchain, edit);
        else
            pins.Pin(file, to.Request);
        return new(file, from, to);
    }

    private void RaiseLine(string file, Toolchain toolchain, ProjectEdit edit)
    {
        edit.Write(file, WithToolchainLine(file, toolchain));
        if (LockFile.Read(LockFile.Beside(file), environment) is { Release: not null } existing)
            edit.Save(locks.Make((FileChoice)selector.SelectByFiles()!, toolchain.Release!, existing));
    }

    private Upgrade? MoveLock(FileChoice choice, ProjectEdit? edit)
    {
        var existing = LockFile.Read(LockChecks.PathFor(choice), environment);
        if (existing?.Release is not { } from)
            return null;
        if (LockStatus.Of(existing, choice).Stale is { } stale)
            throw new GoShimException(stale, "run `goshim lock` first");

        var to = locks.Choose(choice, existing, move: true);
        if (!to.IsNewerThan(from))
            return null;
        if (edit is not null)
        {
            // Saved last: the lock must never name a toolchain that failed to install.
            var moved = locks.Make(choice, to, existing);
            installer.Install(to, moved, choice.Reason);
            edit.Save(moved);
        }
        return new(existing.Path, from, to);
    }
}
