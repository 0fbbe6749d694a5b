using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Store;

namespace GoShim.Shim;

internal static partial class Launcher
{
    static partial void AskWhetherCallerIgnoredBrokenPipes(ref bool ignored) =>
        ignored = FastLaunch.EarlyLaunch.CallerIgnoredBrokenPipes;

    static partial void Record(Engine engine, string[] words, Command command, Toolchain toolchain)
    {
        if (OperatingSystem.IsLinux())
            FastLaunch.RecordWriter.Write(engine, words, command, toolchain);
    }
}
