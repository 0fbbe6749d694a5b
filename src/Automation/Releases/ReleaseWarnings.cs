using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases;

/// <summary>Warns about settings that do not stop a build, but are probably mistakes.</summary>
internal sealed class ReleaseWarnings(ReleaseSource source, GoEnvironment go, IReporter reporter)
{
    public void Give(List<Target> targets)
    {
        WarnOfAlias();
        WarnIfDropped("GOFIPS140", targets);
        WarnIfDropped("GOEXPERIMENT", targets);
        if (targets.Exists(target => source.Spec.VariablesFor(target).Contains(new("CGO_ENABLED", "1"))))
            Array.ForEach(ToolGo.ForC, name => WarnIfDropped(name, targets));
        WarnOfPythonVersion();
        foreach (var pattern in source.Spec.LinkerFlagPatterns)
            WarnIfIdle(pattern, targets);
    }

    private void WarnIfDropped(string name, List<Target> targets)
    {
        var isInTable = targets.Exists(target =>
            source.Spec.VariablesFor(target).Any(variable => variable.Name == name)
        );
        if (go[name] is { Text: not "off" } value && !isInTable)
            reporter.Warn(
                $"{value.Place} is set, and a release is built without it",
                $"if the release needs it, commit {name} = {TomlEditor.Quote(value.Text)} in [release.env]"
            );
    }

    private void WarnOfAlias()
    {
        var namesRepository = source.Formats.Any(format => format.Name is not ("archive" or "binary"));
        if (
            namesRepository
            && source.Spec.Repository is null
            && source.BuildRequest.Remote is { LooksLikeAlias: true } remote
        )
            reporter.Warn(
                $"the packages will point at {remote}, which looks like an SSH alias",
                "set `repository` in [release]"
            );
    }

    private void WarnOfPythonVersion()
    {
        var version = source.BuildRequest.Version;
        if (source.Formats.Any(format => format is WheelFormat) && PythonVersion.LosesLabel(version))
            reporter.Warn(
                $"the wheels of {version} are {PythonVersion.Public(version)}, which another prerelease may be too",
                "PyPI takes a version once; name a prerelease as in -rc.1 or -dev.1"
            );
    }

    /// <summary>
    /// Warns about a pattern that matches no target. There is no warning if the command line chose the targets, because
    /// the pattern may be for a target that was left out.
    /// </summary>
    private void WarnIfIdle(string pattern, List<Target> targets)
    {
        if (
            source.BuildRequest.Targets.Count == 0
            && !targets.Exists(target => TargetPatterns.Matches(pattern, target))
        )
            reporter.Warn($"no target matches {Wording.Quote(pattern)} of `target-ldflags`");
    }
}
