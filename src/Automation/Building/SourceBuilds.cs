using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Editing;
using GoShim.Core.Files;
using GoShim.Core.Installing;
using GoShim.Core.Processes;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Automation.Building;

/// <summary>
/// Installs and upgrades toolchains that are built from source. Only an explicit command from the user starts such a
/// build.
/// </summary>
public sealed class SourceBuilds(
    BuildStore builds,
    GoCompiler compiler,
    Settings settings,
    Home home,
    IReporter reporter
)
{
    /// <returns>
    /// Null if the request is not for a source build: it names a Go release, or a toolchain that the user linked.
    /// </returns>
    public InstallResult? InstallIfBuilt(Request request) =>
        SourceOf(request) is { } source ? Install($"{request}", source) : null;

    private GoSource? SourceOf(Request request)
    {
        if (request is not LinkRequest { Name: var name } || builds.IsUsersLink(name))
            return null;
        if (name == SourceBuild.Tip)
            return At(url: null, reference: null);
        return SourceBuild.Of(builds.Find(name)) is { } earlier ? SourceOf(earlier, name) : null;
    }

    /// <summary>A build does not record the path of `tip-url`, so it takes that from the setting again.</summary>
    private GoSource SourceOf(SourceBuild earlier, string name)
    {
        if (!earlier.Url.Contains(Address.Mask, StringComparison.Ordinal))
            return new(earlier.Url, earlier.Ref);
        if (At(url: null, earlier.Ref) is var configured && configured.Recorded == earlier.Url)
            return configured;
        throw new GoShimException(
            $"{name} was built from {earlier.Url}, which {settings.Describe(Setting.TipUrl)} no longer names",
            $"set it again, or run `goshim install {name} --git URL`"
        );
    }

    /// <param name="url">Null for Go's own repository.</param>
    /// <param name="reference">Null for its main branch.</param>
    public GoSource At(string? url, string? reference)
    {
        var source = new GoSource(url ?? settings[Setting.TipUrl].Text, reference ?? GoSource.MainBranch);
        if (url is null && settings.AddressOf(Setting.TipUrl) is { IsLocal: false } configured)
            source = source with { Recorded = $"{configured}" };
        var isOptionOrRefspec = source.Ref is ['-' or '+', ..] || source.Ref.Contains(':');
        var hasControlCharacter = $"{source.Url}{source.Ref}".Any(char.IsControl);
        if (source.Ref == "" || isOptionOrRefspec || hasControlCharacter)
            throw new GoShimException($"{Wording.Quote(source.Ref)} is not a branch, a tag or a commit", "check --ref");
        return source;
    }

    public InstallResult Install(string name, GoSource source)
    {
        if (builds.IsUsersLink(name))
            throw new GoShimException(
                $"{name} is a toolchain that you linked",
                $"choose another name, or run `goshim unlink {name}` first"
            );
        using var held = builds.Lock();
        using var staging = builds.NewStaging();
        var wanted = Resolve(source, staging.Root);
        if (KeepIfSameCommit(name, wanted) is { } present)
            return new(present, IsNew: false);
        return new(Build(name, source, wanted, staging), IsNew: true);
    }

    /// <summary>Rebuilds each toolchain that follows a branch, if the branch has moved.</summary>
    public List<Upgrade> Upgrade(bool dryRun, Batch batch) =>
        batch.Collect([.. builds.All()], toolchain => Move(toolchain, dryRun));

    /// <summary>
    /// Keeps an existing build of the same commit. From now on, that build follows the requested ref.
    /// </summary>
    private Toolchain? KeepIfSameCommit(string name, SourceBuild wanted)
    {
        var present = builds.Find(name);
        if (present is null || !File.Exists(present.Go))
            return null;
        var builtCommit = SourceBuild.Of(present)?.Commit;
        if (builtCommit is null || !builtCommit.StartsWith(wanted.Commit, StringComparison.Ordinal))
            return null;
        var following = wanted with { Commit = builtCommit };
        following.WriteTo(present.Root);
        return present;
    }

    private Upgrade? Move(Toolchain toolchain, bool dryRun)
    {
        if (SourceBuild.Of(toolchain) is not { IsBranch: true } before)
            return null;
        var source = SourceOf(before, toolchain.Name);
        var after = Resolve(source, home.Builds);
        if (after.Commit == before.Commit)
            return null;
        var reached = dryRun ? after : SourceBuild.Of(Install(toolchain.Name, source).Toolchain)!;
        return new(toolchain.Name, before.ShortCommit, reached.ShortCommit);
    }

    private SourceBuild Resolve(GoSource source, string folder)
    {
        if (!source.IsLocal && settings.IsOn(Setting.Offline))
            throw new GoShimException(
                $"{settings.Describe(Setting.Offline)} is on",
                $"{settings.HowToChange(Setting.Offline, "turn it off")}, or build from a repository on this machine"
            );
        return source.Resolve(folder);
    }

    private Toolchain Build(string name, GoSource source, SourceBuild wanted, StagingFolder staging)
    {
        reporter.Notice($"fetching {wanted.Ref} of {wanted.ShownUrl}");
        var build = wanted with { Commit = source.CheckOut(wanted, staging.Root) };
        compiler.Compile(staging.Root, name);
        FileMoves.Delete(Path.Join(staging.Root, ".git"));
        Interruption.ThrowIfReceived();
        var toolchain = builds.Publish(name, staging, build);
        reporter.Notice($"installed {name} at commit {build.ShortCommit}; a build from source is not verified");
        return toolchain;
    }
}
