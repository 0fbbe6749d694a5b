using GoShim.Core.Formats;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>
/// Plain Go and other version managers still read a file that goshim overrides, such as a .go-version beside
/// go-toolchain.toml. So an edit of the deciding file may leave them behind.
/// </summary>
public sealed class OverriddenFiles(PinFinder pins, IReporter reporter)
{
    internal void WarnAfterUpgrade(ProjectToolchain project, GoRelease release)
    {
        foreach (var other in project.Others.Where(other => other.File != project.Deciding.File))
        {
            var isProjectsOwn =
                other.Kind == DeclarationKind.ToolchainLine || other.Place.Step == SelectionStep.PinFile;
            var named = isProjectsOwn ? other.Written.Fixed : null;
            if (named?.Version.Series == release.Version.Series && release.IsNewerThan(named))
                Warn($"{other.Place} still names {named}, for people who do not use goshim", other, release.Request);
        }
    }

    internal void WarnAfterPin(Choice pin)
    {
        foreach (var other in pin.Outranked.Select(choice => choice.Declaration))
        {
            var isHidden = other is { Kind: DeclarationKind.OtherManagersPin, Place.Step: SelectionStep.PinFile };
            if (isHidden && other!.Written != pin.Request)
                Warn(
                    $"this pin hides {other.Place} from goshim, "
                        + $"but other version managers still take {other.Written} from it",
                    other,
                    pin.Request
                );
        }
    }

    internal void WarnOfOtherManagersLock(string edited)
    {
        if (!PinText.IsModuleFile(edited) && pins.Parse(edited) is { } pin && pins.LockedFor(pin).Count > 0)
            reporter.Warn($"{pin.LockPath} must follow the new Go in {edited}", "run `mise lock`");
    }

    private void Warn(string problem, Declaration other, Request request) =>
        reporter.Warn(problem, $"`{Advisor.PinIn(other.File, $"{request}")}` changes that file too");
}
