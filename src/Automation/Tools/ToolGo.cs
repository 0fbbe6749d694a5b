using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Projects;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>
/// Runs the real `go` for tools, so that proxies, private modules and the checksum database work as they do for the
/// project.
/// </summary>
public sealed class ToolGo(LaunchPlanner planner, ProjectFinder projects, GoEnvironment go)
{
    /// <summary>The project's toolchain, installed now if it is missing.</summary>
    public Launch Launch => field ??= planner.PlanIn(projects.Current.Start, GoArguments.OfOtherProgram);

    internal static GoVersion? GoLineOf(string goMod) =>
        ModuleFile.Scan(goMod, FileReader.Read(goMod, Limits.ModuleFile)).GoVersion;

    internal static void RequireSuccess(ChildResult result, string problem, ToolSpec tool)
    {
        if (result.ExitCode == 0)
            return;
        // A git URL may hold a password.
        var transcript = tool.Git is null ? result.Transcript : result.Transcript.Replace(tool.Git.Url, tool.Package);
        throw new GoShimException(problem + transcript, $"check the tool's entry ({tool.Place})");
    }

    /// <summary>
    /// Runs outside the project, for this machine, and with none of the user's build flags: they are not part of the
    /// cache's key.
    /// </summary>
    internal ChildResult Run(
        ToolSpec tool,
        IReadOnlyList<string> words,
        Toolchain? toolchain = null,
        string? folder = null,
        string? bin = null,
        string? goProxy = null
    )
    {
        var launch = toolchain is null ? Launch : Launch with { Toolchain = toolchain };
        List<VariableChange> changes =
        [
            .. launch.WithPath(),
            .. NeutralGo.Changes(go),
            .. tool.Variables,
            new("GOBIN", bin),
        ];
        if (goProxy is not null)
            changes.Add(new("GOPROXY", goProxy));
        return ChildProcess.Capture(Command.Find(words, changes, folder ?? launch.Toolchain.Bin), Interruption.Token);
    }
}
