using GoShim.Core.Configuration;
using GoShim.Core.Installing;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>Makes a resolved toolchain ready to run: installed, and in agreement with its lock.</summary>
public sealed class Provisioner(Engine engine)
{
    public Toolchain Provide(Choice choice) => Provide(engine.Resolver.Resolve(choice)).Toolchain!;

    /// <param name="resolution">What to provide.</param>
    /// <param name="onRequest">
    /// True when the user asked for the install, so `auto-install` has no say and nothing else will do.
    /// </param>
    /// <returns>A resolution that has its toolchain.</returns>
    public Resolution Provide(Resolution resolution, bool onRequest = false)
    {
        if (resolution.Toolchain is null)
            resolution = Install(resolution, onRequest);
        if (resolution.Lock is not null)
            engine.Locks.RequireAgreement(resolution.Lock, resolution.Release!);
        if (resolution.Release is not null)
            engine.Store.UsageOf(resolution.Release).Touch();
        else if (!engine.Surroundings.Exists(resolution.Toolchain!.Go))
            throw new GoShimException(
                $"{resolution.Toolchain.Go} is gone, so the link {resolution.Name} is broken",
                $"run `goshim link {resolution.Name} DIR`, or `goshim unlink {resolution.Name}`"
            );
        return resolution;
    }

    private Resolution Install(Resolution resolution, bool onRequest)
    {
        var (choice, release) = (resolution.Choice, resolution.Release!);
        if (!onRequest && !engine.Settings.IsOn(Setting.AutoInstall))
        {
            throw new GoShimException(
                $"{release} is not installed (asked for by {choice.Reason}), and {engine.Settings.Describe(Setting.AutoInstall)} is off",
                $"run `goshim install{(resolution.Lock is null ? $" {choice.Request}" : "")}`"
            );
        }
        try
        {
            var options = new InstallOptions
            {
                AskedBy = choice.Reason.ToString(),
                Known = resolution.Lock?.For(Platform.Current.For(release.Version)),
                TryOut = onRequest,
            };
            Toolchain Fetch() => engine.Installer.Install(release, options);
            return resolution with { Toolchain = onRequest ? Fetch() : new OutageMemory(engine).Guard(choice, Fetch) };
        }
        catch (SourceException failure)
            when (!onRequest
                && choice.Reason.Step == SelectionStep.Default
                && engine.Resolver.InsteadOf(choice, failure) is { } instead
            )
        {
            return instead;
        }
    }
}
