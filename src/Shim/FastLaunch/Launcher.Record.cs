using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Shim.FastLaunch;

namespace GoShim.Shim;

internal static partial class Launcher
{
    static partial void AskWhetherCallerIgnoredBrokenPipes(ref bool ignored) =>
        ignored = FastLaunch.EarlyLaunch.CallerIgnoredBrokenPipes;

    static partial void Record(CompositionRoot parts, string[] words, LaunchPlan plan)
    {
        if (OperatingSystem.IsLinux())
            new FastLaunch.RecordWriter(parts.Settings, parts.Surroundings, parts.Home, parts.Store).Write(words, plan);
    }
}
