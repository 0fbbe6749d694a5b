using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

/// <summary>What an upgraded project's files still get wrong, or get wrong only now.</summary>
public sealed class UpgradeWarnings(ModuleFinder modules, Selector selector, AnalyzerRule analyzers, IReporter reporter)
{
    /// <summary>Many modules may share one file, which gets one warning.</summary>
    private readonly HashSet<Reason> reported = [];

    /// <summary>
    /// Plain Go and other version managers still read a file that goshim overrides, such as a .go-version beside
    /// go-toolchain.toml, and would stay on the old patch.
    /// </summary>
    /// <param name="decider">The file and line that choose the folder's Go.</param>
    /// <param name="release">That Go, after the upgrade.</param>
    internal void OfOverriddenFiles(ProjectView project, Reason decider, GoRelease release)
    {
        foreach (var other in selector.Candidates(modules.CallIn(project.Folder, project.Arguments)))
        {
            var isProjectsOwn = other is ToolchainLineChoice or PinFileChoice { Reason.Step: SelectionStep.PinFile };
            if (!isProjectsOwn || other.Reason.File == decider.File || other.Request.Fixed is not { } named)
                continue;
            var isOlderPatch = named.Version.Series == release.Version.Series && release.IsNewerThan(named);
            if (isOlderPatch && reported.Add(other.Reason))
                reporter.Warn(
                    $"{other.Reason} still names {named}, for people who do not use goshim",
                    $"`{Advisor.PinIn(other.Reason.File!, $"{release.Request}")}` changes that file too"
                );
        }
    }

    /// <summary>A `toolchain` line turns <see cref="AnalyzerRule"/> off.</summary>
    internal void OfNewToolchainLine(string moduleFile)
    {
        if (modules.ReadIfPossible(moduleFile) is not { } module || analyzers.RequirementsOf(module) is [])
            return;
        reporter.Warn(
            $"{moduleFile} builds programs that read Go code, and with a `toolchain` line they no longer get your "
                + "default Go",
            $"if one refuses newer code, run `{Advisor.PinIn(moduleFile, "stable")}`"
        );
    }
}
