using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Reports;
using GoShim.Core.Store;
using GoShim.Core.Text;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class InfoCommand
{
    public static CommandSpec Spec =>
        new(
            "info",
            "REQUEST",
            "Show a Go release's size, platforms, support status and newer patches, and where it was installed from",
            "info 1.27.3",
            Run
        )
        {
            Flags = [Flag.Json],
            Completes = Operand.Request,
        };

    private static int Run(Invocation call) =>
        call.Report(call.Parts.ReleaseInfoProvider.Describe(call.RequestOf(call.Operands[0])), ToJson, ToText);

    private static JsonObject ToJson(ReleaseFacts facts) =>
        new()
        {
            ["name"] = facts.Release.Name,
            ["status"] = facts.Status,
            ["download_size"] = facts.Size > 0 ? facts.Size : null,
            ["platforms"] = JsonWriting.Array(facts.Platforms.Select(platform => $"{platform}")),
            ["newer_patches"] = JsonWriting.Array(facts.NewerPatches.Select(release => release.Name)),
            ["notes"] = facts.Notes,
            ["path"] = facts.Toolchain?.Root,
            ["receipt"] = facts.Receipt is { } receipt ? ToJson(receipt) : null,
        };

    private static JsonObject ToJson(Receipt receipt) =>
        new()
        {
            ["source"] = receipt.Source,
            ["location"] = receipt.Location,
            ["vouched_by"] = receipt.VerifiedBy,
            ["hash"] = receipt.Sha256 ?? receipt.H1,
            ["size"] = receipt.Size,
            ["installed"] = $"{receipt.Installed.UtcDateTime:s}Z",
        };

    private static string ToText(ReleaseFacts facts)
    {
        List<string[]> rows = [];
        void Add(string label, string? value)
        {
            if (!string.IsNullOrEmpty(value))
                rows.Add([label == "" ? "" : label + ":", value]);
        }

        Add("status", facts.Status);
        Add("download", facts.Size > 0 ? $"{Wording.Size(facts.Size)} for {facts.Release.PlatformHere}" : null);
        foreach (var (index, system) in facts.Platforms.GroupBy(platform => platform.OS).Index())
            Add(
                index == 0 ? "platforms" : "",
                $"{system.Key} on {string.Join(", ", system.Select(platform => platform.Arch))}"
            );
        Add("newer patches", facts.Status is null ? null : PatchesOf(facts.NewerPatches));
        Add("notes", facts.Notes);
        Add("installed", facts.Toolchain?.Root ?? "no");
        if (facts.Receipt is { } receipt)
        {
            Add("unpacked", $"{Wording.Size(receipt.Size)}, on {receipt.Installed.UtcDateTime:yyyy-MM-dd}");
            Add("source", receipt.Location);
            Add("verified by", receipt.VerifiedBy);
            Add("hash", receipt.Sha256 ?? receipt.H1);
        }
        return $"{facts.Release}\n{Table.Of(rows, "  ")}";
    }

    private static string PatchesOf(IReadOnlyList<GoRelease> newer) =>
        newer switch
        {
            [] => "none",
            [var only] => only.Name,
            _ => $"{newer.Count}, up to {newer[^1]}",
        };
}
