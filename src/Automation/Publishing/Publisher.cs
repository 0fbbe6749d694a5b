using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Network;
using GoShim.Core.Processes;

namespace GoShim.Automation.Publishing;

/// <summary>A line of the summary.</summary>
public sealed record Delivery(string Destination, string What, string Url, ShipmentState State, string? Note);

public sealed record PublishOptions
{
    /// <summary>Null for dist, in the module's folder.</summary>
    public string? Folder { get; init; }

    /// <summary>Empty for every destination that the project names.</summary>
    public IReadOnlyList<string> To { get; init; } = [];

    public IReadOnlyList<string> PublicKeys { get; init; } = [];
    public bool DryRun { get; init; }

    /// <summary>Also send the files that only goshim's local cache records as sent.</summary>
    public bool Resend { get; init; }
}

/// <summary>
/// Verifies the folder, plans every destination, then sends. Each run plans from what the destinations already have, so
/// after any failure the next run finishes the job.
/// </summary>
public sealed class Publisher(
    ReleaseFinder releases,
    ReleaseReader reader,
    Destinations destinations,
    IReporter reporter
)
{
    private sealed record Step(string Destination, Shipment Shipment);

    /// <summary>If planning fails for any destination, all such failures are reported and nothing is sent.</summary>
    public List<Delivery> Publish(PublishOptions options, Batch batch)
    {
        var kinds = destinations.Chosen(options.To);
        var release = reader.Read(
            options.Folder ?? Path.Join(releases.Folder, "dist"),
            options.PublicKeys,
            isNamed: options.Folder is not null
        );

        using var programs = destinations.NewPrograms();
        List<Step> steps = [];
        batch.ForEach(kinds, kind =>
            steps.AddRange(
                destinations.Make(kind, programs).Plan(release).Select(shipment => new Step(kind.Name, shipment))
            )
        );
        if (batch.HasFailed)
            throw new GoShimException("nothing was sent");
        var noted = steps.Count(step => step.Shipment.Resend is not null);
        if (noted > 0 && !options.Resend)
            reporter.Notice($"skipping {Wording.Count(noted, "file")} that `command` sent before; --resend sends all");
        return steps.ConvertAll(step => new Delivery(
            step.Destination,
            step.Shipment.What,
            step.Shipment.Url,
            Take(step, options),
            step.Shipment.Note
        ));
    }

    private ShipmentState Take(Step step, PublishOptions options)
    {
        var send = step.Shipment.Send ?? (options.Resend ? step.Shipment.Resend : null);
        if (send is null)
            return step.Shipment.StateIfIdle;
        if (options.DryRun)
            return ShipmentState.Planned;
        Interruption.ThrowIfReceived();
        reporter.Notice($"sending {step.Shipment.What} to {step.Destination}");
        try
        {
            send();
            return step.Shipment.StateIfSent;
        }
        catch (GoShimException failure) when (failure.Hint is null or SourceException.UsualHint)
        {
            failure.Hint = "run this again: what was sent is kept, and is not sent twice";
            throw;
        }
    }
}
