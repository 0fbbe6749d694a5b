using GoShim.Core.Installing;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Core.Managing;

/// <summary>Which toolchain a folder gets, and why.</summary>
/// <param name="Choice">The one that decided.</param>
/// <param name="Resolution">Null if it takes a source to tell, and none answers.</param>
/// <param name="Outranked">The others that ask for something there.</param>
/// <param name="Receipt">Null unless goshim installed it.</param>
public sealed record Explanation(
    Choice Choice,
    Resolution? Resolution,
    IReadOnlyList<Choice> Outranked,
    Receipt? Receipt
)
{
    /// <summary>Null unless goshim built it from source.</summary>
    public SourceBuild? Build => SourceBuild.Of(Resolution?.Toolchain);

    /// <summary>How the go line was read, when that is what asked.</summary>
    public string? Reading { get; init; }

    /// <summary>The entries that name a Go here, and could not be understood.</summary>
    public IReadOnlyList<string> PassedOver { get; init; } = [];
}

/// <summary>`goshim why` and `which`: goes the way of a launch, installs nothing, and keeps what it saw.</summary>
public sealed class Explainer(
    Selector selector,
    Resolver resolver,
    Installer installer,
    LockChecks locks,
    ToolchainStore store,
    IReporter reporter
)
{
    /// <param name="folder">Null for the working folder.</param>
    public Explanation Explain(string? folder)
    {
        var candidates = selector.Candidates(folder);
        var resolution = UnlessUnreachable(candidates[0]);
        var installed = resolution?.Toolchain?.Release;
        if (installed is not null && resolution!.Lock is { } file)
            locks.RequireAgreement(file, installed);

        var choice = resolution?.Choice ?? candidates[0];
        var outranked = candidates.Skip(1).Where(other => other.Reason != choice.Reason);
        var receipt = installed is null ? null : store.ReceiptOf(installed);
        return new(choice, resolution, [.. outranked], receipt)
        {
            Reading = ReadingOf(candidates[0]),
            PassedOver = selector.PassedOver(folder),
        };
    }

    /// <summary>The toolchain that a plain `go` gets in the working folder. It must be installed.</summary>
    public Toolchain Which()
    {
        var resolution = resolver.Resolve(selector.SelectIn());
        if (resolution.Toolchain is null)
            throw new GoShimException(
                $"{resolution.Name} is not installed (asked for by {resolution.Choice.Reason})",
                "run `goshim install`"
            );
        return installer.Ensure(resolution);
    }

    private static string? ReadingOf(Choice choice)
    {
        var line = choice is DependencyChoice dependency ? dependency.Line : choice as GoLineChoice;
        return line?.Reading.Explain(choice.Request);
    }

    private Resolution? UnlessUnreachable(Choice choice)
    {
        try
        {
            return resolver.Resolve(choice);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            reporter.Warn(failure.Message, failure.Hint);
            return null;
        }
    }
}
