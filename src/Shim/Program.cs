using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim;

/// <summary>One file, which acts by the name that it was started under.</summary>
internal static class Program
{
    private static int Main(string[] managed)
    {
        var terminal = new Terminal();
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
    }

    private static int Run(string startedAs, string[] arguments, Terminal terminal)
    {
        try
        {
            return RunWithHome(startedAs, arguments, terminal, mayBorrow: true);
        }
        catch (BorrowedHomeException)
        {
            return RunWithHome(startedAs, arguments, terminal, mayBorrow: false);
        }
    }

    private static int RunWithHome(string startedAs, string[] arguments, Terminal terminal, bool mayBorrow)
    {
        var name = OperatingSystem.IsWindows()
            ? Path.GetFileNameWithoutExtension(startedAs)
            : Path.GetFileName(startedAs);
        var launcher = OperatingSystem.IsWindows() ? name.ToLowerInvariant() : name;
        var isLaunch = launcher is "go" or "gofmt" || Release.FromName(launcher) is not null;

        // A launch that had to give up its first home is no pattern for the next.
        var mayBeRepeated = isLaunch || ToolSpec.IsName(name) || arguments is ["tool", "run", ..];
        var surroundings = new Surroundings(takeNotes: mayBeRepeated && mayBorrow && OperatingSystem.IsLinux());
        var parts = new CompositionRoot(surroundings, terminal, new(surroundings, mayBorrow ? startedAs : null));
        if (isLaunch)
            return Launcher.Launch(launcher, startedAs, arguments, parts);
        if (ToolSpec.IsName(name) && parts.ToolLinks.IsCallOfTool(name, startedAs))
            return Launcher.LaunchTool(name, [startedAs, .. arguments], arguments, parts);

        // Under any other name, goshim is the manager: people rename downloads.
        var exitCode = Dispatcher.Run(arguments, parts, terminal);
        // A step that could not be cut short has finished, but a calling script must still stop.
        return Interruption.Received is null ? exitCode : Interruption.Exit();
    }
}
