using GoShim.Core.Calls;
using GoShim.Core.Places;
using GoShim.Core.Projects;
using GoShim.Core.Selection;

namespace GoShim.Core.Reports;

// The modules as a commit has them, whatever other files and settings this machine has.
public sealed partial class ModuleSurvey
{
    /// <summary>
    /// What a clone would get: no ignored file counts, and nothing outside the repository. It asks no source, so the
    /// modules have no resolution.
    /// </summary>
    public List<SurveyedModule> AsCommitted(Inventory inventory) =>
        OneForEachProject([.. ModulesIn(inventory).Select(module => AsCommitted(module, inventory.Ignored))]);

    /// <summary>
    /// The same module without a go.work or a pin file that git neither ignores nor tracks. Such a file may be about to
    /// be committed, or may never be.
    /// </summary>
    /// <returns>Null if no such file decides for a module that git tracks.</returns>
    internal SurveyedModule? WithoutUntrackedFiles(SurveyedModule committed)
    {
        var ignored = committed.Ignored!;
        var goMod = Path.Join(committed.Module.Folder, "go.mod");
        if (committed.Choice?.Reason.File is not { } deciding || deciding == goMod)
            return null;
        if (!ignored.IsUntracked(deciding) || ignored.IsUntracked(goMod))
            return null;
        var ofTrackedFiles = ReadWithout(ignored.IsUntracked, committed.Module, ignored);
        return ofTrackedFiles with { Untracked = deciding };
    }

    internal SurveyedModule AsCommitted(GoModule module, IgnoredFiles ignored) =>
        ReadWithout(ignored.Contains, module, ignored);

    /// <summary>
    /// For an upgrade: these modules, and then the commit's projects that none of them stands for, as when an ignored
    /// go.work hides one. A lock that both would use is the commit's.
    /// </summary>
    internal List<SurveyedModule> WithOtherProjects(List<SurveyedModule> known, Inventory inventory)
    {
        static string? KeyOf(SurveyedModule module) => module.Error?.Message ?? module.Project?.Deciding.File;
        var seen = known.Select(KeyOf).ToHashSet();
        var committed = AsCommitted(inventory)
            .Where(module => module is { Error: not null } or { Project.IsOnlyMinimum: false });
        var others = committed.Where(module => seen.Add(KeyOf(module))).ToList();
        var locks = others.Select(module => module.LockPath).OfType<string>().ToHashSet();
        bool UsesTheirLock(SurveyedModule module) => module.Project is { } project && locks.Contains(project.LockPath);
        return [.. known.Select(module => UsesTheirLock(module) ? module with { Project = null } : module), .. others];
    }

    private SurveyedModule ReadWithout(Func<string, bool> isHidden, GoModule module, IgnoredFiles ignored)
    {
        var read = environment.Files.Without(isHidden, () => Read(module, GoArguments.ByCommit));
        var isOuterPin = read.Choice?.Reason.Step == SelectionStep.OuterPinFile;
        return read with { Project = isOuterPin ? null : read.Project, Ignored = ignored };
    }
}
