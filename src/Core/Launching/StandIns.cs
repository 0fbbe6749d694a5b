using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// The one place that decides what runs when the right toolchain cannot be had. A stand-in always comes with a notice.
/// </summary>
public sealed class StandIns(ToolchainStore store, Locator locator, AgeLimit ageLimit, IReporter reporter)
{
    /// <summary>For when no source could say which release the choice means.</summary>
    /// <returns>Null if nothing may stand in.</returns>
    internal Resolution? ForUnresolved(Choice choice, SourceException failure)
    {
        if (failure.Kind != SourceFailure.Unreachable)
            return null;
        if (choice.Reason.Step == SelectionStep.Default)
            return Use(ForDefault(), choice, failure);
        // A series whose only installed member is a prerelease has nothing better until the network returns.
        if (choice.Request is SeriesRequest)
            return Use(store.Installed(choice.Request).FirstOrDefault(), choice, failure);
        return null;
    }

    /// <summary>For when the release is known, and could not be installed.</summary>
    /// <returns>Null if nothing may stand in.</returns>
    internal Resolution? ForUninstallable(Choice choice, SourceException failure) =>
        choice.Reason.Step == SelectionStep.Default ? ForUnresolved(choice, failure) : null;

    /// <summary>The newest installed toolchain, else the system's.</summary>
    internal Toolchain? ForDefault() => store.Installed().FirstOrDefault() ?? locator.FindSystem();

    private Resolution? Use(Toolchain? toolchain, Choice choice, SourceException failure)
    {
        if (toolchain is null)
            return null;
        var note = $"using {toolchain.Name}, because {choice.Request} cannot be had: {failure.Cause}";
        reporter.Notice(note);
        return ageLimit.Admit(Resolution.Of(choice, toolchain) with { Note = note });
    }
}
