using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>Answers a request from what is on this machine, with no network.</summary>
public sealed class Locator(Home home, ToolchainStore store, StateFile state, TrackedEnvironment environment)
{
    public Toolchain? Find(Request request) =>
        request switch
        {
            SystemRequest => FindSystem(),
            LinkRequest link => FindLinked(link.Name),
            ChannelRequest => FindLastResolved(request),
            { Fixed: { } release } => store.Find(release),
            // An installed prerelease satisfies a series request only if that series last resolved to this prerelease.
            _ => FindNewestOfSeries(request) ?? FindLastResolved(request),
        };

    public GoRelease? LastResolved(Request request)
    {
        var name = state.Get(StateTable.Resolved, request.ToString());
        var release = name is null ? null : GoRelease.FromName(name);
        return release is not null && request.Allows(release) ? release : null;
    }

    /// <summary>
    /// Saves what a request resolved to, if the installed toolchains alone cannot show it: for `stable`, `oldstable`,
    /// and a series that resolved to a prerelease.
    /// </summary>
    public void Remember(Request request, GoRelease release)
    {
        if (IsWorthANote(request, release))
            state.Set(StateTable.Resolved, request.ToString(), release.Name);
    }

    /// <summary>
    /// Like <see cref="Remember"/>, but ignores errors, because a read-only home must not stop a launch.
    /// </summary>
    public void TryRemember(Request request, GoRelease release)
    {
        if (IsWorthANote(request, release))
            state.TrySet(StateTable.Resolved, request.ToString(), release.Name);
    }

    /// <summary>
    /// The release in the store that matches the request, even if its folder is incomplete. Throws unless exactly one
    /// matches.
    /// </summary>
    public GoRelease RequireOneRelease(Request request)
    {
        if (request.IsForeign)
        {
            var isLinked = state.Get(StateTable.Links, $"{request}") is not null;
            throw new GoShimException(
                $"{request} is not a toolchain that goshim installed",
                isLinked
                    ? $"`goshim unlink {request}` forgets the link, and keeps its files"
                    : "`goshim list` shows the installed toolchains"
            );
        }
        var resolved = LastResolved(request);
        bool IsMeant(GoRelease release) => request is ChannelRequest ? release == resolved : request.Allows(release);
        var matches = store.Folders().Where(IsMeant).ToList();
        if (matches.Count == 0)
            throw new GoShimException($"{request} is not installed", "`goshim list` shows the installed toolchains");
        if (matches.Count > 1)
            throw new GoShimException(
                $"{request} could mean {string.Join(", ", matches)}",
                $"name each one exactly, as in {matches[^1].Request}"
            );
        return matches[0];
    }

    public IEnumerable<Toolchain> Linked() =>
        state.All(StateTable.Links).Select(link => Foreign(link.Key, ToolchainKind.Linked, link.Value));

    /// <summary>The installed or linked toolchain whose tree holds this folder.</summary>
    public Request? OwnerOf(string folder) => InstalledOwnerOf(folder)?.Request ?? LinkedOwnerOf(folder);

    /// <summary>The next `go` on PATH that is not a goshim, nor one of goshim's own toolchains.</summary>
    public Toolchain? FindSystem()
    {
        environment.DisableLaunchCache();
        foreach (var path in Command.FindOnPath("go", environment.Variable("PATH")))
        {
            var real = FileReader.RealPath(path) ?? path;
            var root = Path.GetDirectoryName(Path.GetDirectoryName(real)) ?? real;
            if (ShimIdentity.IsLinkToShim(path) || home.Layers.Any(layer => Paths.IsWithin(path, layer.Toolchains)))
                continue;
            if (Path.GetFileNameWithoutExtension(real) == "go" && File.Exists(Path.Join(root, "VERSION")))
                return Foreign("system", ToolchainKind.System, root) with { Go = real };
            // Some launchers choose what to do from the name that they are started with, so do not resolve this path's
            // links.
            if (!ShimIdentity.IsShim(path))
                return new("system", ToolchainKind.System, Path.GetDirectoryName(path)!, null) { Go = path };
        }
        return null;
    }

    /// <summary>The error for a link, or for `system`, that <see cref="Find"/> does not find.</summary>
    public GoShimException NotFound(Request request, string askedBy)
    {
        if (request is not LinkRequest link)
            return new(
                $"there is no other `go` on PATH for `system` (asked for by {askedBy})",
                "install one, or ask for a version such as stable"
            );
        if (link.Name == SourceBuild.Tip)
            return new(
                $"no toolchain is linked as \"tip\" (asked for by {askedBy})",
                "`goshim install tip` builds Go's main branch, or run `goshim link tip DIR`"
            );
        var linked = Linked().Select(toolchain => toolchain.Name);
        return new(
            $"no toolchain is linked as {Wording.Quote(link.Name)} (asked for by {askedBy})",
            Wording.DidYouMean(link.Name, ["stable", "oldstable", "latest", "system", .. linked])
                ?? $"run `goshim link {link.Name} DIR`, or ask for a version such as 1.23"
        );
    }

    private static bool IsWorthANote(Request request, GoRelease release) =>
        request is ChannelRequest || (request is SeriesRequest && release.Version.IsPrerelease);

    private GoRelease? InstalledOwnerOf(string folder)
    {
        // Most paths contain no release name. Checking that first saves a launch from resolving the home's real path.
        if (!folder.Split(Path.DirectorySeparatorChar).Any(name => GoRelease.FromName(name) is not null))
            return null;
        var places = home.Layers.SelectMany(layer =>
            new[] { layer.Toolchains, environment.RealPath(layer.Toolchains) }
        );
        foreach (var toolchains in places)
        {
            if (toolchains is null || !Paths.IsWithin(folder, toolchains))
                continue;
            if (folder[toolchains.Length..].Split(Path.DirectorySeparatorChar) is [_, var name, ..])
                return GoRelease.FromName(name);
        }
        return null;
    }

    private LinkRequest? LinkedOwnerOf(string folder)
    {
        foreach (var (name, root) in state.All(StateTable.Links))
        {
            if (Paths.IsWithin(folder, root))
                return new(name);
        }
        return null;
    }

    private Toolchain? FindLinked(string name) =>
        state.Get(StateTable.Links, name) is { } folder ? Foreign(name, ToolchainKind.Linked, folder) : null;

    private Toolchain? FindNewestOfSeries(Request request) =>
        store
            .Installed(request)
            .FirstOrDefault(toolchain => !toolchain.Version!.IsPrerelease || request is MicrosoftRequest);

    private Toolchain? FindLastResolved(Request request) =>
        LastResolved(request) is { } release ? store.Find(release) : null;

    private Toolchain Foreign(string name, ToolchainKind kind, string root) =>
        new(name, kind, root, Toolchain.ReadVersion(environment.Read(Path.Join(root, "VERSION"), Limits.SmallFile)));
}
