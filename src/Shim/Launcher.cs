using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Shim.Output;

namespace GoShim.Shim;

/// <summary>`go` and `gofmt`.</summary>
internal static partial class Launcher
{
    public static int Launch(string tool, string startedAs, string[] arguments, Terminal terminal)
    {
        var parts = new CompositionRoot(new(takeNotes: OperatingSystem.IsLinux()), terminal);
        var plan = parts.Planner.Plan(tool, arguments);
        var (command, toolchain) = plan;
        // A launch passes on the program's own path as its name. To be started under that name is to be that program.
        if (Paths.Same(command.Program, startedAs))
            throw new GoShimException(
                $"{command.Program} is a goshim, not a real Go, and would start itself for ever",
                $"reinstall {toolchain.Name}, or link it to a real GOROOT"
            );
        if (!terminal.HasSpoken)
            Record(parts, [startedAs, .. arguments], plan);
        return Become(command);
    }

    /// <summary>Lets the command take goshim's place.</summary>
    public static int Become(Command command)
    {
        Interruption.StopListening();
        var ignored = false;
        AskWhetherCallerIgnoredBrokenPipes(ref ignored);
        return OperatingSystem.IsWindows() ? WindowsProcess.RunInPlace(command) : UnixProcess.Exec(command, ignored);
    }

    // These have bodies only in a build that includes the FastLaunch folder.
    static partial void AskWhetherCallerIgnoredBrokenPipes(ref bool ignored);

    static partial void Record(CompositionRoot parts, string[] words, LaunchPlan plan);
}
