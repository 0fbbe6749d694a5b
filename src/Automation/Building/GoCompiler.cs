using GoShim.Automation.Jobs;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Resolving;
using GoShim.Core.Text;
using GoShim.Core.Upkeep;
using GoShim.Core.Versions;

namespace GoShim.Automation.Building;

/// <summary>Builds a checkout of Go, using the older bootstrap Go that the checkout requires.</summary>
public sealed class GoCompiler(
    ToolchainResolver resolver,
    RequestInstaller installer,
    GoEnvironment go,
    JobConsole console
)
{
    /// <summary>
    /// Since Go 1.20, the source names its bootstrap version. This version can build all earlier sources.
    /// </summary>
    private const string BootstrapOfOldSources = "1.17.13";

    internal void Compile(string root, string name)
    {
        var folder = Path.Join(root, "src");
        var script = Path.Join(folder, OperatingSystem.IsWindows() ? "make.bat" : "make.bash");
        if (!File.Exists(script))
            throw new GoShimException(
                $"that is not Go's source: it has no src/{Path.GetFileName(script)}",
                "check --git and --ref"
            );

        var bootstrap = installer
            .Install(resolver.DecideAtLeast(LeastBootstrap(folder), $"the build of {name}"))
            .Toolchain;
        console.Reporter.Notice($"building {name} with {bootstrap.Name}, which takes some minutes");
        List<VariableChange> changes =
        [
            .. CleanGoEnvironment.Changes(go),
            new("GOROOT", null),
            new("GOBIN", null),
            new("GOROOT_BOOTSTRAP", bootstrap.Root),
        ];
        // The banner would tell the user to put the staging folder on PATH.
        string[] make = [script, "--no-banner"];
        var command = Command.Find(OperatingSystem.IsWindows() ? make : ["bash", .. make], changes, folder);
        ChildProcess.AdoptOrphans();
        try
        {
            var exitCode = ChildProcess.Run(command, console.Errors, errors: null, Interruption.Token);
            if (exitCode != 0 || !File.Exists(Path.Join(root, "bin", "go" + Platform.Current.ExecutableSuffix)))
                throw new GoShimException(
                    $"the build of {name} failed with exit code {exitCode}",
                    "the build's output is above; any earlier build is kept"
                );
        }
        catch (OperationCanceledException)
        {
            ChildProcess.StopStragglers();
            throw;
        }
    }

    private static GoVersion LeastBootstrap(string folder)
    {
        const string Lead = "bootgo=";
        var lines = TextFile.Decode(FileReader.Read(Path.Join(folder, "make.bash"), Limits.SmallFile)).Text.Split('\n');
        var named = Array.Find(lines, line => line.StartsWith(Lead, StringComparison.Ordinal))?[Lead.Length..].Trim();
        return GoVersion.TryParse(named) ?? GoVersion.Parse(BootstrapOfOldSources);
    }
}
