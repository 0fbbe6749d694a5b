using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>Runs a release's `go`, without any local setting that could change the output.</summary>
internal sealed class ReleaseGo(ReleaseSource source, Launch launch, GoEnvironment go)
{
    private static readonly GoVersion FirstWithVcsStamps = GoVersion.Parse("1.18");

    public Toolchain Toolchain => launch.Toolchain;

    /// <summary>The folder of the commit's own go.work; null if it has none.</summary>
    public string? Workspace => source.Project.Nearest("go.work");

    public string Tags => string.Join(',', source.Spec.Tags);

    /// <summary>
    /// The Go settings of the compiler and of the `before` tasks. GOSHIM_TOOLCHAIN is for the tools that a task starts.
    /// </summary>
    public static List<VariableChange> SettingsFor(Launch launch, string? workspace, GoEnvironment go) =>
        [
            .. CleanGoEnvironment.Changes(go),
            .. ToolGo.ForC.Select(name => new VariableChange(name, null)),
            new("CGO_ENABLED", "0"),
            new("GOWORK", workspace is null ? "off" : Path.Join(workspace, "go.work")),
            new(Selector.Variable, $"{launch.Toolchain.Request}"),
        ];

    public List<VariableChange> VariablesFor(Target target)
    {
        List<VariableChange> variables =
        [
            .. source.Spec.VariablesFor(target),
            new("GOOS", target.OS),
            new("GOARCH", target.Arch),
        ];
        if (target.Variant is not null)
            variables.Add(new(target.VariantVariable!, target.Variant));
        return variables;
    }

    /// <summary>
    /// The -buildvcs flag. To stamp version information, `go` runs git, and git may run any program that the checkout's
    /// own git settings name.
    /// </summary>
    public string[] Stamping(bool isOn) =>
        Toolchain.IsOlderThan(FirstWithVcsStamps) ? [] : [isOn ? "-buildvcs=true" : "-buildvcs=false"];

    /// <param name="folder">Null for the module's folder in the export.</param>
    public ChildResult Try(
        IReadOnlyList<VariableChange> variables,
        IReadOnlyList<string> arguments,
        string? folder = null
    )
    {
        List<VariableChange> changes = [.. launch.WithPath(), .. SettingsFor(launch, Workspace, go), .. variables];
        // If GOPROXY is exactly "off", Go stamps the commit with any pseudo-version that it has cached for the commit,
        // and not with the commit's tag. "off,off" avoids that.
        if (changes.FindLast(change => change.Name == "GOPROXY")?.Value == "off")
            changes.Add(new("GOPROXY", "off,off"));
        var command = new Command(Toolchain.Go, arguments, changes) { Folder = folder ?? source.Project.Start };
        var result = ChildProcess.Capture(command, Interruption.Token);
        return result with { Errors = Address.RedactWithin(result.Errors, go.Servers) };
    }

    /// <returns>The lines that `go` prints.</returns>
    public List<string> Run(string problem, IReadOnlyList<VariableChange> variables, params string[] arguments) =>
        LinesOf(Try(variables, arguments), problem);

    public static List<string> LinesOf(ChildResult result, string problem)
    {
        if (result.ExitCode != 0)
            throw new GoShimException(problem + result.Transcript, HintFor(result));
        return [.. result.Output.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)];
    }

    private static string HintFor(ChildResult failure)
    {
        bool Says(string words) => failure.Errors.Contains(words, StringComparison.OrdinalIgnoreCase);
        if (!Says("systemcrypto") && !Says("crypto backend") && !Says("crypto/internal/backend"))
            return "fix that, commit, and run again; the output folder is unchanged";
        return "Microsoft's Go needs cgo for the system's crypto: in [release.env], set CGO_ENABLED = \"1\" "
            + "to keep that, or MS_GO_NOSYSTEMCRYPTO = \"1\" for Go's own";
    }
}
