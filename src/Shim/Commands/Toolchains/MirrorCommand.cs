using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Upkeep;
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
            "Download and verify Go releases into a folder that other machines can use as their `origin`",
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
        var named = call.Values(Platforms).SelectMany(list => list.Split(','));
        var platforms = named.Select(text => PlatformOf(call, text)).DefaultIfEmpty(Platform.Current).ToList();

        var files = call.Parts.MirrorWriter.Write(folder, requests, platforms, call.Batch);
        return call.ReportList(files, ToJson, ToText);
    }

    private static Platform PlatformOf(Invocation call, string text) =>
        Platform.TryParse(text)
        ?? throw call.Misuse($"{Wording.Quote(text)} is not a platform", "write it as in linux-amd64");

    private static JsonObject ToJson(MirroredFile mirrored) =>
        new()
        {
            ["file"] = mirrored.File.FileName,
            ["sha256"] = mirrored.File.Sha256,
            ["size"] = mirrored.File.Size,
            ["new"] = mirrored.IsNew,
        };

    private static string ToText(List<MirroredFile> files) =>
        Table.Lines(files.Select(file => file.IsNew ? $"{file.Path} was added" : $"{file.Path} is there already"));
}
