using GoShim.Core;

namespace GoShim.Automation.Publishing;

/// <summary>One item, such as a file or a release page, to publish at one destination.</summary>
/// <param name="Send">Null if there is nothing to send, usually because the item is already published.</param>
internal sealed record Shipment(string What, string Url, Action? Send)
{
    /// <summary>The state that the summary shows when there is nothing to send.</summary>
    public ShipmentState StateIfIdle { get; init; } = ShipmentState.Present;

    /// <summary>The state that it shows after sending.</summary>
    public ShipmentState StateIfSent { get; init; } = ShipmentState.Sent;

    /// <summary>Why the item is skipped, or what is left to do for it.</summary>
    public string? Note { get; init; }

    /// <summary>
    /// Sends the item again although goshim's cache records it as sent. Null if the destination itself reported that it
    /// has the item.
    /// </summary>
    public Action? Resend { get; init; }
}

public enum ShipmentState
{
    /// <summary>The item would be sent, but this is a dry run.</summary>
    Planned,
    Sent,

    /// <summary>The destination already has the item, with the same content.</summary>
    Present,

    /// <summary>The item does not belong at the destination, such as a prerelease in a Homebrew tap.</summary>
    Skipped,

    /// <summary>The destination has the item, and will not show it until a maintainer approves it.</summary>
    Staged,
}

/// <summary>A place that releases go to.</summary>
internal interface IDestination
{
    /// <summary>
    /// Checks the destination's settings and credentials, and compares its published files with the release. Changes
    /// nothing, and throws if a published file has different content.
    /// </summary>
    List<Shipment> Plan(ProductRelease release);

    public static GoShimException OtherBytes(string what, string where) =>
        new(
            $"{what} is published at {where} with different content, and goshim never replaces a published file",
            "release a new version"
        );
}
