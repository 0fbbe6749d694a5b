using GoShim.Core.Processes;
using GoShim.Core.Store;

namespace GoShim.Shim;

internal static partial class Launcher
{
    static partial void AskWhetherCallerIgnoredBrokenPipes(ref bool ignored) =>
        ignored = FastLaunch.EarlyLaunch.CallerIgnoredBrokenPipes;

    static partial void Record(
        CompositionRoot parts,
        string[] words,
        bool isShared,
        Command command,
        List<UsageMark> marks
    )
    {
        if (OperatingSystem.IsLinux())
            new FastLaunch.RecordWriter(parts.Settings, parts.TrackedEnvironment, parts.Home).Write(
                words,
                isShared,
                command,
                marks
            );
    }
}
