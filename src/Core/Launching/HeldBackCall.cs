using GoShim.Core.Calls;
using GoShim.Core.Processes;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Streams;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// A `go get` or `go mod tidy` under a project's pin. If a module needs a newer Go, the real `go` blames
/// GOTOOLCHAIN=local, which goshim set. So goshim stays, passes its errors on, and then names the pin.
/// </summary>
public static class HeldBackCall
{
    private const int KeptErrorBytes = 64 << 10;

    public static bool Applies(GoCall call, Launch launch) =>
        call.Arguments.AddsRequirements
        && launch.Resolution.Binding is { Declaration.IsPin: true } pin
        && call.IsHeldBy(pin)
        && launch.Toolchain.Version is { CanSwitch: true };

    /// <returns>The exit code of `go`.</returns>
    public static int Run(Launch launch, Stream errors, IReporter reporter)
    {
        List<byte> last = [];
        using var copy = new WriteOnlyStream(bytes =>
        {
            errors.Write(bytes);
            last.AddRange(bytes);
            last.RemoveRange(0, Math.Max(0, last.Count - KeptErrorBytes));
        });
        var exitCode = ChildProcess.Run(launch.Command, output: null, copy, Interruption.Token);
        var demanded = exitCode == 0 ? null : GoVersion.DemandedIn(Encoding.UTF8.GetString([.. last]));
        if (demanded is not null && launch.Toolchain.IsOlderThan(demanded))
        {
            var pin = launch.Resolution.Binding;
            reporter.Notice(
                $"{pin.Reason} pins {launch.Toolchain.Name}, so goshim set GOTOOLCHAIN={GoToolchainSetting.Local}; "
                    + $"to move the project to a newer Go, run `{CommandFor(pin, launch.Toolchain.Version!, demanded)}`"
            );
        }
        return exitCode;
    }

    private static string CommandFor(Choice pin, GoVersion pinned, GoVersion demanded)
    {
        if (pin.Request is ChannelRequest { Old: false } || pinned.Series == demanded.Series)
            return Advisor.RaisePin;
        Request series = new SeriesRequest(demanded.Series);
        return Advisor.Pin(pin, $"{(pin.Request is MicrosoftRequest ? new MicrosoftRequest(series) : series)}");
    }
}
