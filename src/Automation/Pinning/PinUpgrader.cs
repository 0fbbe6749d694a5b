using GoShim.Core;
using GoShim.Core.Installing;
using GoShim.Core.Launching;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Automation.Pinning;

/// <summary>Raises an exact pin in go-toolchain.toml to its series' newest patch.</summary>
public sealed class PinUpgrader(
    Resolver resolver,
    Catalog catalog,
    NewestInstaller installer,
    PinEditor editor,
    IReporter reporter
)
{
    /// <returns>The choice if it is such a pin. If not, null, and the user is told.</returns>
    internal Choice? RaisableIn(Choice? choice)
    {
        var isExact = choice?.Request is ExactRequest or MicrosoftRequest { Upstream: ExactRequest };
        if (isExact && Path.GetFileName(choice!.Reason.File) == ProjectFile.Name)
            return choice;
        reporter.Notice($"there is no exact pin in a {ProjectFile.Name} here for --pin to raise");
        return null;
    }

    /// <returns>Null if there is nothing newer.</returns>
    internal Upgrade? Raise(Choice pin, bool dryRun)
    {
        var file = pin.Reason.File!;
        var from = resolver.Resolve(pin).Release!;
        var to = catalog.Newest(from.SeriesRequest, $"{pin.Reason}");
        if (!to.IsNewerThan(from))
            return null;
        if (!dryRun)
        {
            installer.Install(to.Request);
            editor.Pin(file, to.Request);
        }
        return new(file, from, to);
    }
}
