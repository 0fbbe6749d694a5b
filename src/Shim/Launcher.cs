using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Calls;
using GoShim.Core.Files;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Store;
using GoShim.Core.Tracing;
using GoShim.Shim.Cli;

namespace GoShim.Shim;

/// <summary>Launches `go`, `gofmt`, versioned commands such as `go1.27.3`, and tools.</summary>
internal static partial class Launcher
{
    public static int Launch(string name, string startedAs, string[] arguments, CompositionRoot parts)
    {
        DebugLog.Current?.Write($"command: {string.Join(' ', GoArguments.WordsRead(name, arguments).Prepend(name))}");
        var call = parts.Modules.OwnCall(name, arguments);
        var launch = parts.Planner.Plan(call);
        var (toolchain, command) = (launch.Toolchain, launch.Command);
        if (call.Arguments.Kind == CallKind.Download)
        {
            parts.Terminal.Notice($"{toolchain.Name} is installed in {toolchain.Root}");
            return ExitCode.Done;
        }
        // Detect a launch loop. goshim passes the program's own path as argv[0], and so does a real `go` that switches
        // toolchains.
        if (Paths.Same(command.Program, startedAs) && ShimIdentity.IsShim(command.Program))
            throw new GoShimException(
                $"{command.Program} is a goshim, not a real Go, and would start itself forever",
                $"reinstall {toolchain.Name}, or link it to a real GOROOT"
            );
        if (!parts.Terminal.HasWrittenToStderr && call.Program == "go")
            parts.Reminder.GiveIfDue(launch.Resolution);
        if (HeldBackCall.Applies(call, launch))
            return HeldBackCall.Run(launch, parts.Terminal.Errors, parts.Terminal);
        if (call is { Arguments.RunsGenerators: true, Folder: { } folder })
            command = parts.GeneratorTools.AddTo(launch, folder);
        if (!parts.Terminal.HasWrittenToStderr)
            Record(
                parts,
                [startedAs, .. arguments],
                isShared: !call.Arguments.DependsOnDetails,
                command,
                MarksOf(toolchain, parts)
            );
        return Become(command);
    }

    public static int LaunchLinkedTool(string name, string startedAs, string[] arguments, CompositionRoot parts) =>
        LaunchTool(parts.ToolRunner.PlanForLink(parts.Toolbox.Find(name), arguments), [startedAs, .. arguments], parts);

    /// <param name="words">The whole command line, which ends with the tool's own arguments.</param>
    public static int LaunchTool(ToolLaunch launch, string[] words, CompositionRoot parts)
    {
        var (command, toolchain, usage) = launch;
        if (!parts.Terminal.HasWrittenToStderr && usage is not null)
            Record(parts, words, isShared: true, command, [usage, .. MarksOf(toolchain, parts)]);
        return Become(command);
    }

    /// <summary>
    /// Replaces goshim's process with the command. Windows has no exec, so there the command runs as a child process.
    /// </summary>
    public static int Become(Command command)
    {
        foreach (var (name, value) in command.Changes)
            DebugLog.Current?.WriteVariable("change variable", name, value);
        DebugLog.Current?.Write($"run: {command.Program}, with {Wording.Count(command.Arguments.Count, "argument")}");
        Interruption.StopListening();
        var ignored = false;
        AskWhetherCallerIgnoredBrokenPipes(ref ignored);
        return OperatingSystem.IsWindows() ? WindowsProcess.RunInPlace(command) : UnixProcess.Exec(command, ignored);
    }

    // These have bodies only in a build that includes the FastLaunch folder.
    static partial void AskWhetherCallerIgnoredBrokenPipes(ref bool ignored);

    static partial void Record(
        CompositionRoot parts,
        string[] words,
        bool isShared,
        Command command,
        List<UsageMark> marks
    );

    private static List<UsageMark> MarksOf(Toolchain toolchain, CompositionRoot parts) =>
        toolchain.Release is { } release && !parts.Store.IsInBase(release) ? [parts.Store.UsageOf(release)] : [];
}
