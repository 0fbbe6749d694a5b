using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

public sealed record InstallResult(Toolchain Toolchain, bool IsNew);

/// <summary>A file on this machine, and the SHA-256 that it must have.</summary>
public sealed record ArchiveFile(string Path, string Sha256);

/// <summary>Why a toolchain is being installed.</summary>
internal enum Occasion
{
    /// <summary>A launch wants it. `auto-install` may forbid that, and the launch is what tries it out.</summary>
    FirstUse,

    /// <summary>The user said so. It is seen to run, and nothing else will do.</summary>
    Command,

    /// <summary>As a command, and in place of what is there.</summary>
    Repair,
}

/// <summary>Leaves a toolchain ready to run: installed, and in agreement with its lock.</summary>
public sealed class Installer(
    ToolchainStore store,
    Locator locator,
    Sharer sharer,
    Selector selector,
    Resolver resolver,
    LockChecks locks,
    StandIns standIns,
    OutageMemory outages,
    Settings settings,
    Surroundings surroundings,
    IReporter reporter,
    Lazy<Supply> supply
)
{
    /// <summary>For a launch. What it gives may be a stand-in.</summary>
    public Toolchain Ensure(Resolution resolution) =>
        Ready(resolution.Toolchain ?? InstallOrStandIn(resolution), resolution.Lock);

    /// <summary>For a command: the very toolchain that was resolved.</summary>
    public InstallResult Install(Resolution resolution)
    {
        if (resolution.Release is not { } release)
            return new(Ensure(resolution), IsNew: false);
        var installed = store.Find(release);
        if (installed is not null)
            TreeCheck.RequireRuns(installed);
        var toolchain = installed ?? Fetch(resolution, Occasion.Command).Toolchain;
        return new(Ready(toolchain, resolution.Lock), IsNew: installed is null);
    }

    /// <summary>Installs what a request means today, which is how a series or `stable` moves forward.</summary>
    public InstallResult Install(Request request)
    {
        var release = NewestOrInstalled(request);
        var choice = new Choice(request, Reason.CommandLine);
        var result = Install(new Resolution(choice, release, Toolchain: null) { Lock = FolderLockOf(release) });
        // Only now: `stable` must never come to mean a toolchain that failed to install.
        locator.Remember(request, release);
        return result;
    }

    /// <summary>Installs an archive that the user brought, under the name in its VERSION file.</summary>
    public InstallResult Install(ArchiveFile file)
    {
        if (!File.Exists(file.Path))
            throw new GoShimException($"there is no file {file.Path}", "check the path");
        var result = NewRun(Occasion.Command).FromArchive(file);
        if (result.IsNew)
            sharer.Share([result.Toolchain.Release!]);
        return result;
    }

    /// <summary>Installs the bytes that the receipt names. The old tree stays until the new one is whole.</summary>
    internal void Repair(Release release)
    {
        var receipt = store.ReceiptOf(release);
        if (receipt is { Source: InstallRun.ArchiveSource, Sha256: { } sha256 })
        {
            RepairFromArchive(release, new(receipt.Location, sha256));
            return;
        }
        var known = receipt is null
            ? FolderLockOf(release)?.HashesHere
            : new(receipt.Sha256, receipt.H1, "its earlier receipt");
        NewRun(Occasion.Repair).FromSources(new(release, release.PlatformHere) { Known = known });
    }

    private InstallRun NewRun(Occasion occasion) => new(occasion, store, sharer, supply.Value, reporter);

    private LockFile? FolderLockOf(Release release) => locks.Holding(release, () => selector.SelectByFiles());

    private Toolchain Ready(Toolchain toolchain, LockFile? lockFile)
    {
        if (toolchain.Release is not { } release)
        {
            if (surroundings.Exists(toolchain.Go))
                return toolchain;
            throw ToolchainLinks.Broken(
                $"{toolchain.Go} is gone, so the link {toolchain.Name} is broken",
                toolchain.Name
            );
        }
        if (lockFile is not null)
            locks.RequireAgreement(lockFile, release);
        store.UsageOf(release).Touch();
        store.RefreshCommands();
        return toolchain;
    }

    private Toolchain InstallOrStandIn(Resolution resolution)
    {
        surroundings.StopTakingNotes();
        try
        {
            RequireAutoInstall(resolution);
            return outages
                .Guard(resolution.Choice, resolution.Fallback, () => Fetch(resolution, Occasion.FirstUse))
                .Toolchain;
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            var failure = GoShimException.From(error);
            if (standIns.ForUninstallable(resolution, failure) is { } standIn)
                return standIn.Toolchain!;
            if (standIns.ForLaterPatch(resolution, failure) is { } earlier)
                return earlier;
            if (resolution is { Fallback.ToModule: true, OnBehalfOf: { } module })
                return ModulesOwn(module, failure);
            UnmetModule.MarkIfFrom(resolution.Choice, failure);
            throw failure;
        }
    }

    /// <summary>It is what the module asked for, so it needs no notice. A failed check is told all the same.</summary>
    private Toolchain ModulesOwn(ModuleChoice module, GoShimException failureOfDefault)
    {
        if (failureOfDefault is SourceException { Kind: SourceFailure.Rejected })
            reporter.Warn(failureOfDefault.Message, failureOfDefault.Hint);
        return Ensure(resolver.Resolve(module, Without.Default | Without.Lock));
    }

    private void RequireAutoInstall(Resolution resolution)
    {
        if (settings.IsOn(Setting.AutoInstall))
            return;
        var choice = resolution.Choice;
        var command = resolution.Lock is null ? $"goshim install {choice.Request}" : "goshim install";
        throw new GoShimException(
            $"{resolution.Release} is not installed (asked for by {choice.Reason}), "
                + $"and {settings.Describe(Setting.AutoInstall)} is off",
            $"run `{command}`"
        );
    }

    private InstallResult Fetch(Resolution resolution, Occasion occasion)
    {
        var release = resolution.Release!;
        var wanted = new Wanted(release, release.PlatformHere)
        {
            Known = resolution.Lock?.HashesHere,
            AskedBy = $"{resolution.Choice.Reason}",
        };
        var result = NewRun(occasion).FromSources(wanted);

        var wasChosenByNobody = occasion == Occasion.FirstUse && resolution is { Choice: GoLineChoice, Lock: null };
        if (result.IsNew && wasChosenByNobody && Shortcoming(release, supply.Value.Catalog.ReleasesSeen()) is { } lack)
            reporter.Notice(lack);
        return result;
    }

    private Release NewestOrInstalled(Request request)
    {
        try
        {
            return supply.Value.Catalog.Newest(request);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            if (locator.Find(request)?.Release is not { } installed)
                throw;
            reporter.Warn($"cannot tell whether there is a newer {request} than {installed}: {failure.Cause}");
            return installed;
        }
    }

    /// <summary>No source takes its place: the archive may have been someone's own build of that version.</summary>
    private void RepairFromArchive(Release release, ArchiveFile archive)
    {
        if (!File.Exists(archive.Path))
            throw new GoShimException(
                $"{release} was installed from {archive.Path}, which is no longer there",
                $"put it back, or run `goshim uninstall {release.Request}` and install it afresh"
            );
        NewRun(Occasion.Repair).FromArchive(archive);
    }

    /// <summary>Nobody chose this release, so its user may not know that there is a better one.</summary>
    private static string? Shortcoming(Release release, IReadOnlyList<Release> known)
    {
        var version = release.Version;
        if (!new Support(known).Covers(version))
        {
            return $"Go {version.Series} no longer gets security fixes; `goshim pin stable` moves this project on, "
                + "and `goshim config set go-line minimum` all of them";
        }
        if (release.SeriesRequest.Pick(known) is not { } newest || !newest.IsNewerThan(release))
            return null;
        return $"{newest} has fixes that {release} lacks; `goshim config set go-line latest-patch`, "
            + $"then `goshim install {version.Series}`, moves to it";
    }
}
