using System.Text.Json.Nodes;
using GoShim.Automation.Publishing;
using GoShim.Core.Trust;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Releases;

internal static class ReleasePublishCommand
{
    private static readonly Flag To = new("to", "Only to this destination; may be repeated", "NAME");
    private static readonly Flag Resend = new("resend", "Run `command` also for the files that it has sent before");

    public static CommandSpec Spec =>
        new(
            "release publish",
            "[DIR]",
            "Upload a built release to GitHub, npm or the project's other destinations",
            "release publish --to github",
            Run
        )
        {
            Flags = [To, Resend, ReleaseVerifyCommand.PublicKey, Flag.DryRun, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var options = new PublishOptions
        {
            Folder = call.Operands is [var folder] ? call.FullPath(folder) : null,
            To = call.Values(To),
            PublicKeys = call.Values(ReleaseVerifyCommand.PublicKey),
            DryRun = call.Has(Flag.DryRun),
            Resend = call.Has(Resend),
        };
        if (!options.PublicKeys.All(Sha256.IsHex))
            throw call.Misuse("--public-key takes 64 hex digits");
        return call.ReportList(call.Parts.Publisher.Publish(options, call.Batch), ToJson, all => Table.Of(all, ToRow));
    }

    private static JsonObject ToJson(Delivery delivery) =>
        new()
        {
            ["destination"] = delivery.Destination,
            ["what"] = delivery.What,
            ["url"] = delivery.Url,
            ["state"] = WordFor(delivery.State),
            ["note"] = delivery.Note,
        };

    private static string[] ToRow(Delivery delivery)
    {
        var what = delivery.Url.Contains(delivery.What, StringComparison.Ordinal) ? "" : $" ({delivery.What})";
        var note = delivery.Note is null ? "" : $": {delivery.Note}";
        return [WordFor(delivery.State), delivery.Destination, delivery.Url + what + note];
    }

    private static string WordFor(ShipmentState state) =>
        state switch
        {
            ShipmentState.Planned => "planned",
            ShipmentState.Sent => "sent",
            ShipmentState.Present => "present",
            ShipmentState.Staged => "staged",
            _ => "skipped",
        };
}
