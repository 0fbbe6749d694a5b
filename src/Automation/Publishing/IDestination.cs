using GoShim.Core;

namespace GoShim.Automation.Publishing;

/// <summary>One thing to put in one place.</summary>
/// <param name="Send">Null if it is there already.</param>
internal sealed record Shipment(string What, string Url, Action? Send)
{
    /// <summary>What stands in the summary when there is nothing to send.</summary>
    public ShipmentState StateIfIdle { get; init; } = ShipmentState.Present;

    /// <summary>Sends it though it is taken to be there. Null where the far side itself has said so.</summary>
    public Action? Resend { get; init; }
}

public enum ShipmentState
{
    /// <summary>A dry run would send it.</summary>
    Planned,
    Sent,

    /// <summary>It was there already, with the same bytes.</summary>
    Present,

    /// <summary>It does not belong there, as a prerelease does not belong in a tap.</summary>
    Skipped,
}

/// <summary>A place that releases go to.</summary>
internal interface IDestination
{
    /// <summary>
    /// Checks its settings and credentials, and compares what is there with the release. It changes nothing, and throws
    /// if a published file has other bytes.
    /// </summary>
    List<Shipment> Plan(ProductRelease release);

    public static GoShimException OtherBytes(string what, string where) =>
        new($"{what} is published at {where} with other bytes, and is never replaced", "release a new version");
}
