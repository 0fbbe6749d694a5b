using System.Runtime.ExceptionServices;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Signing;
using GoShim.Core.Tracing;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim;

/// <summary>goshim is one executable. The name that it was started under decides what it does.</summary>
internal static class Program
{
    private static int Main(string[] managed)
    {
        if (OperatingSystem.IsWindows())
            WindowsProcess.LoadLibrariesOnlyFromSystem();
        var terminal = new Terminal();
        ExceptionHandling.SetUnhandledExceptionHandler(error => ExitIfOutOfResources(error, terminal));
        try
        {
            var words = OperatingSystem.IsWindows() ? [Environment.ProcessPath!, .. managed] : UnixProcess.Arguments();
            return Run(startedAs: words[0], arguments: words[1..], terminal);
        }
        catch (OperationCanceledException) when (Interruption.Received is not null)
        {
            return Interruption.Exit();
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            terminal.Error(GoShimException.From(error));
            return error is UsageException ? ExitCode.Usage : ExitCode.Failed;
        }
        catch (Exception error) when (ProcessLimits.BehindFailedLoad(error) is { } exhausted)
        {
            terminal.Error(exhausted);
            return ExitCode.Failed;
        }
        catch (Exception error) when (DebugLog.Current is not null)
        {
            DebugLog.Current.WriteUnexpected(error);
            throw;
        }
    }

    /// <summary>
    /// Any thread, including .NET's own, may be the one that finds a limit. Exiting at once is safe: nothing is
    /// installed until its final rename, and the next install removes what this one leaves.
    /// </summary>
    /// <returns>False, which leaves any other exception to crash the process.</returns>
    private static bool ExitIfOutOfResources(Exception error, Terminal terminal)
    {
        var exhausted = OutOfResourcesException.Behind(error) ?? ProcessLimits.BehindFailedLoad(error);
        if (exhausted is null)
            return false;
        terminal.Error(exhausted);
        Environment.Exit(ExitCode.Failed);
        return true;
    }

    private static int Run(string startedAs, string[] arguments, Terminal terminal)
    {
        var name = OperatingSystem.IsWindows()
            ? Path.GetFileNameWithoutExtension(startedAs)
            : Path.GetFileName(startedAs);
        // On a case-insensitive file system, goshim can also be started as GO.
        var launcher = name.ToLowerInvariant();
        var isLaunch = launcher is "go" or "gofmt" || GoRelease.FromName(launcher) is not null;

        // EarlyLaunch recognises a launcher only by its lower-case name.
        var mayBeRepeated = isLaunch ? launcher == name : ToolSpec.IsName(name) || arguments is ["tool", "run", ..];
        var environment = new TrackedEnvironment(recordReads: mayBeRepeated && OperatingSystem.IsLinux());
        DebugLog.StartIfWanted(environment.Variable, () => terminal.Errors, terminal);
        // A cached launch would run before the trace can start.
        if (DebugLog.Current is not null)
            environment.DisableLaunchCache();
        DebugLog.Current?.Write($"goshim {BuildValues.Version} in {environment.WorkingFolder}: {startedAs}");
        var parts = new CompositionRoot(environment, terminal, new(environment, startedAs))
        {
            SigningKeyText = SigningKeys.TakeFromEnvironment(environment),
        };
        if (isLaunch)
            return Launcher.Launch(launcher, startedAs, arguments, parts);
        if (ToolSpec.IsName(name) && parts.ToolLinks.IsCallOfTool(name, startedAs))
            return Launcher.LaunchLinkedTool(name, startedAs, arguments, parts);

        // Under any other name, run the `goshim` commands, because people rename downloaded files.
        var exitCode = Dispatcher.Run(arguments, parts, terminal);
        // A signal may have arrived during a step that cannot be interrupted. The step has finished, but a calling
        // script must still stop.
        return Interruption.Received is null ? exitCode : Interruption.Exit();
    }
}
