using GoShim.Core.Installing;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>Installs, ahead of any launch, what a request means today or what a folder needs.</summary>
public sealed class Preinstaller(
    CallResolver calls,
    Resolver resolver,
    Provisioner provisioner,
    ExplicitInstaller releases,
    NewestInstaller newest
)
{
    public InstallResult Install(Request request) =>
        request.IsForeign ? Provide(resolver.Resolve(new(request, Reason.CommandLine))) : newest.Install(request);

    /// <param name="folder">Null for the working folder.</param>
    public InstallResult InstallFor(string? folder) => Provide(calls.ResolveWithoutStandIn(folder));

    private InstallResult Provide(Resolution resolution)
    {
        if (resolution.Release is { } release)
            return releases.Install(release, resolution.Lock, resolution.Choice.Reason);
        return new(provisioner.RequireInstalled(resolution), IsNew: false);
    }
}
