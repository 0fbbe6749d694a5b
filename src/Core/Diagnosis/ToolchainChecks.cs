using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Diagnosis;

/// <summary>Checks the toolchains on this machine.</summary>
public sealed class ToolchainChecks(ToolchainStore store, Locator locator)
{
    internal string InstalledAreWhole()
    {
        var releases = store.Folders().ToList();
        var damage = releases.Select(DamageOf).OfType<string>().ToList();
        if (damage.Count > 0)
            throw new GoShimException(string.Join("; ", damage), "run `goshim verify --repair`");
        return $"{releases.Count} installed, and no file has changed since";
    }

    internal string? LinkedArePresent()
    {
        if (locator.Linked().FirstOrDefault(linked => !File.Exists(linked.Go)) is { } broken)
            throw ToolchainLinks.Broken($"{broken.Name} leads to {broken.Go}, which is gone", broken.Name);
        return null;
    }

    private string? DamageOf(GoRelease release) =>
        TreeCheck.Differences(store, release) is [var first, ..] ? $"{release} is damaged ({first})" : null;
}
