using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;
using GoShim.Updater.Signing;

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
            Flags = [Version, Snapshot, Out, Target, ReleaseFileCommands.Key, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var engine = call.Engine;
        var (given, key) = (
            call.VersionValue(Version),
            SigningKey.Load(call.PathValue(ReleaseFileCommands.Key), engine)
        );
        var module = Path.GetDirectoryName(engine.Modules.FindModule(call.Project.Start)?.Path)
            ?? throw new GoShimException("there is no go.mod here or above", "run this inside the module to release");
        var checkout = new GitCheckout(module);
        var commit = checkout.Commit("HEAD");
        if (checkout.Uncommitted() is [var first, ..] changes)
        {
            var problem =
                $"{first}{(changes.Count > 1 ? $" and {changes.Count - 1} more are" : " is")} not committed, and a release is built from HEAD";
            if (!call.Has(Snapshot))
                throw new GoShimException(problem, "commit first, or give --snapshot");
            call.Terminal.Warn(problem);
        }
        var version = given
            ?? checkout.TaggedVersion()
            ?? (
                call.Has(Snapshot)
                    ? new("0.0.0", $"snapshot.g{commit.Hash[..7]}", "")
                    : throw new GoShimException(
                        "HEAD has no version tag",
                        "run `git tag v1.2.3`, or give --version or --snapshot"
                    )
            );

        using var output = new OutputFolder(call.PathValue(Out) ?? Path.Join(module, "dist"));
        using var pipeline = new ReleasePipeline(engine, call.Console, BuildValues.Version);
        pipeline.Run(
            new(checkout, commit, checkout.Prefix, version) { Targets = call.Values(Target) },
            output.Staging,
            new(key, module, call.Terminal.Errors)
        );
        var files = output.Publish();
        call.Report(
            () =>
                new JsonObject
                {
                    ["version"] = $"{version}",
                    ["commit"] = commit.Hash,
                    ["files"] = JsonWriting.Array(files),
                },
            () => Table.Lines(files)
        );
        return ExitCode.Done;
    }
}
