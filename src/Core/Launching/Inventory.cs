using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>A toolchain on this machine. Only one that goshim installed has a receipt and a last use.</summary>
public sealed record InventoryItem(Toolchain Toolchain, Receipt? Receipt, DateTimeOffset? LastUse)
{
    /// <summary>True if it is what runs in the working folder.</summary>
    public bool IsCurrent { get; init; }

    public bool IsDefault { get; init; }

    /// <summary>How much removing it alone would free; null without a receipt.</summary>
    public long? Frees { get; init; }

    public string Source =>
        Toolchain.Kind switch
        {
            ToolchainKind.Linked => SourceBuild.Of(Toolchain) is null ? "link" : "git",
            ToolchainKind.System => "system",
            _ => Receipt?.Source ?? "unknown",
        };

    public InventoryItem With(DiskUse use) =>
        Receipt is null ? this : this with { Frees = use.FreedBy(Toolchain.Release!, Receipt.Size, gone: []) };
}

/// <summary>The toolchains on this machine: installed, linked, and the system's.</summary>
public sealed class Inventory(
    ToolchainStore store,
    Locator locator,
    Selector selector,
    LocalResolver resolver,
    IReporter reporter
)
{
    /// <param name="filter">A series or a release; null for all.</param>
    public List<InventoryItem> List(Request? filter)
    {
        store.RefreshCommands();
        var current = NameOf(() => selector.SelectIn());
        var fallback = NameOf(() => selector.Default());
        List<Toolchain?> toolchains = [.. store.Installed(), .. locator.Linked(), locator.FindSystem()];

        List<InventoryItem> items = [];
        foreach (var toolchain in toolchains.OfType<Toolchain>().Where(toolchain => Matches(toolchain, filter)))
            items.Add(
                Describe(toolchain) with
                {
                    IsCurrent = toolchain.Name == current,
                    IsDefault = toolchain.Name == fallback,
                }
            );
        return items;
    }

    private static bool Matches(Toolchain toolchain, Request? filter) =>
        filter is null || (toolchain.Version is { } version && filter.Allows(new(version)));

    private InventoryItem Describe(Toolchain toolchain) =>
        toolchain.Release is { } release
            ? new(toolchain, store.ReceiptOf(release), store.UsageOf(release).LastUse)
            : new(toolchain, null, null);

    /// <summary>A folder whose files are wrong has no toolchain to mark, which is no reason to list nothing.</summary>
    private string? NameOf(Func<Choice> choose)
    {
        try
        {
            return resolver.Resolve(choose())?.Toolchain?.Name;
        }
        catch (GoShimException error)
        {
            reporter.Warn(error.Message, error.Hint);
            return null;
        }
    }
}
