using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Releases;

internal static class ReleaseBuildCommand
{
    private static readonly Flag Version = new(
        "version",
        "The release's version (default: the git tag on HEAD)",
        "X.Y.Z"
    );
    private static readonly Flag Snapshot = new(
        "snapshot",
        "Allow an untagged or changed tree; HEAD is still what is built"
    );
    private static readonly Flag Out = new("out", "Where the files go (default: dist, in the module's folder)", "DIR");
    private static readonly Flag Target = new(
        "target",
        "Build for this target or pattern alone; may be repeated",
        "OS/ARCH"
    );

    public static CommandSpec Spec =>
        new(
            "release build",
            "",
            "Build, package, checksum and sign this module, reproducibly",
            "release build --key release.key",
            Run
        )
        {
            Flags = [Version, Snapshot, Out, Target, ReleaseSigningCommands.Key, Flag.DryRun, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var options = new BuildOptions
        {
            Version = call.VersionValue(Version),
            Key = call.Parts.SigningKeys.Load(call.PathValue(ReleaseSigningCommands.Key)),
            Snapshot = call.Has(Snapshot),
            Output = call.PathValue(Out),
            Targets = call.Values(Target),
            DryRun = call.Has(Flag.DryRun),
        };
        return call.Report(
            call.Parts.ReleaseBuilder.Build(call.Project, options),
            ToJson,
            options.DryRun ? PlanToText : ToText
        );
    }

    private static JsonObject ToJson(BuiltProductRelease release) =>
        new()
        {
            ["version"] = $"{release.Version}",
            ["commit"] = release.Commit.Hash,
            ["toolchain"] = release.Manifest.Toolchain.Name,
            ["targets"] = JsonWriting.Array(release.Manifest.Targets),
            ["files"] = JsonWriting.Array(release.Files),
        };

    private static string ToText(BuiltProductRelease release) => Table.Lines(release.Files);

    private static string PlanToText(BuiltProductRelease release)
    {
        var manifest = release.Manifest;
        return $"would build {manifest.Product} {release.Version} with {manifest.Toolchain.Name}\n"
            + $"for {string.Join(", ", manifest.Targets)}\n"
            + ToText(release);
    }
}
