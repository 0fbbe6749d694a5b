using GoShim.Core.Network;
using GoShim.Core.Selection;

namespace GoShim.Core.Launching;

/// <summary>
/// Gets a call its toolchain. A call that can do without the module's runs even when that cannot be had.
/// </summary>
public sealed class CallProvider(CallResolver calls, Resolver resolver, Provisioner provisioner, StandIns standIns)
{
    /// <returns>A resolution that has its toolchain.</returns>
    internal Resolution Provide(GoCall call)
    {
        try
        {
            return ProvideOrMend(call);
        }
        catch (SourceException failure)
            when (failure.Kind == SourceFailure.Unreachable && call.Arguments.WritesSettings)
        {
            failure.Hint =
                "`go env -w` needs a Go to run, and there is none yet: export GOPROXY=URL in this shell, "
                + "or run `goshim config set origin URL`";
            throw;
        }
    }

    private Resolution ProvideOrMend(GoCall call)
    {
        try
        {
            return provisioner.Provide(calls.Resolve(call));
        }
        catch (GoShimException failure) when (call.Arguments.NeedsNoModule && UnmetModule.IsCauseOf(failure))
        {
            var fallback = calls.Default(call);
            var resolution = provisioner.Provide(standIns.ForMending(fallback) ?? resolver.Resolve(fallback));
            standIns.AnnounceMending(resolution.Toolchain!, failure);
            return resolution with { IsInPlaceOfModule = true };
        }
    }
}
