using GoShim.Core.Formats;
using GoShim.Core.Selection;

namespace GoShim.Core.Editing;

/// <summary>mise keeps a lock of its own beside its pin, which only mise can write.</summary>
public sealed class OtherManagersLock(PinFinder pins, IReporter reporter)
{
    internal void WarnOfEdit(string edited)
    {
        if (!PinText.IsModuleFile(edited) && pins.Parse(edited) is { } pin && pins.LockedFor(pin).Count > 0)
            reporter.Warn($"{pin.LockPath} must follow the new Go in {edited}", "run `mise lock`");
    }
}
