using GoShim.Core.Installing;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Diagnosis;

/// <summary>Checks the toolchains on this machine.</summary>
public sealed class ToolchainChecks(
    ToolchainStore store,
    HardLinks hardLinks,
    Confirmations confirmations,
    Locator locator
)
{
    internal string InstalledAreWhole()
    {
        var releases = store.Folders().ToList();
        var damage = releases.Select(DamageOf).OfType<string>().ToList();
        if (damage.Count > 0)
            throw new GoShimException(string.Join("; ", damage), "run `goshim verify --repair`");
        return $"{releases.Count} installed, and no file has changed since";
    }

    /// <returns>Null unless some toolchain runs only for the projects that lock it.</returns>
    internal string? NoneIsForged()
    {
        List<GoRelease> unconfirmed = [];
        foreach (var release in store.Folders())
        {
            if (confirmations.Seek(release) is not { } refusal)
                continue;
            if (refusal.IsContradicted)
                throw refusal;
            unconfirmed.Add(release);
        }
        var names = string.Join(", ", unconfirmed);
        return names == ""
            ? null
            : $"until the origin or the checksum database can be reached, only a project with a lock runs {names}";
    }

    internal string? FilesAreTheirOwn()
    {
        if (hardLinks.Find().Keys.ToList() is not [_, ..] linked)
            return null;
        throw new GoShimException(
            $"{string.Join(", ", linked)} share files through hard links, so an edit to one changes the others",
            "run `goshim verify --repair`, which needs no download for this"
        );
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
