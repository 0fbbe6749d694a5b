using GoShim.Automation.Projects;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Host;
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
            var name = OperatingSystem.IsWindows()
                ? Path.GetFileNameWithoutExtension(words[0])
                : Path.GetFileName(words[0]);
            var (arguments, tool) = (words[1..], OperatingSystem.IsWindows() ? name.ToLowerInvariant() : name);
            if (tool is "go" or "gofmt")
                return Launcher.Launch(tool, words[0], arguments, terminal);

            var engine = new Engine(new(), terminal);
            if (ToolSpec.IsName(name) && IsToolLink(name, words[0], engine))
                return Launcher.Become(new Toolbox(engine, new Project(engine)).CommandFor(name, arguments));
            var exitCode = Dispatcher.Run(arguments, engine, terminal);
            // A step that could not be cut short has finished, but a calling script must still stop.
            return Interruption.Received is null ? exitCode : Interruption.Exit();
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

    /// <summary>Under any other name that it does not know, goshim is the manager: people rename downloads.</summary>
    private static bool IsToolLink(string name, string startedAs, Engine engine) =>
        new ToolLinks(engine).Has(name)
        || (
            engine.Surroundings.Variable(Toolbox.ProjectVariable) is not null
            && (startedAs == name || ShimIdentity.IsLinkToShim(startedAs))
        );
}
