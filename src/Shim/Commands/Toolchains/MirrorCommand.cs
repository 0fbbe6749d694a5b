using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Installing;
using GoShim.Core.Sources;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class MirrorCommand
{
    private static readonly Flag Platforms = new(
        "platform",
        "Fetch for this platform, not this machine's; may be repeated",
        "OS-ARCH"
    );

    public static CommandSpec Spec =>
        new(
            "mirror",
            "DIR REQUEST...",
            "Write or extend a verified folder that can serve as an origin",
            "mirror /srv/go stable oldstable --platform linux-amd64 --platform darwin-arm64",
            Run
        )
        {
            Flags = [Platforms, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var folder = call.FullPath(call.Operands[0]);
        var requests = call.Operands[1..].ConvertAll(call.RequestOf);
        var platforms = call.Values(Platforms)
            .SelectMany(list => list.Split(','))
            .Select(text =>
                Platform.TryParse(text)
                ?? throw call.Misuse($"{Wording.Quote(text)} is not a platform", "write it as in linux-amd64")
            )
            .DefaultIfEmpty(Platform.Current)
            .ToList();

        var writer = new MirrorWriter(call.Engine, folder);
        List<(IndexFile File, bool IsNew)> added = [];
        var exitCode = call.ForEach(
            requests.SelectMany(request => platforms.Select(platform => (request, platform))),
            each => added.Add(writer.Add(each.request, each.platform))
        );
        call.Report(() => Json.Array(added, item => new JsonObject
                {
                    ["file"] = item.File.FileName,
                    ["sha256"] = item.File.Sha256,
                    ["size"] = item.File.Size,
                    ["new"] = item.IsNew,
                }), () => Table.Lines(added.Select(item => $"{Path.Join(folder, item.File.FileName)} {(item.IsNew ? "was added" : "is there already")}")));
        return exitCode;
    }
}
