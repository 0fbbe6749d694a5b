using GoShim.Core;
using GoShim.Core.Launching;

namespace GoShim.Shim.Output;

/// <summary>Shows toolchains in a <see cref="Picker"/>.</summary>
internal static class ToolchainPicker
{
    public static ShelfItem Choose(string title, List<ShelfItem> items)
    {
        if (items.Count == 0)
            throw new GoShimException("there is no toolchain to choose from", "`goshim list` shows what is here");
        var table = Table.Of(items, item => [item.Name, item.Size > 0 ? Wording.Size(item.Size) : "-", item.State]);
        return items[new Picker(title, Terminal.Printable(table).TrimEnd('\n').Split('\n')).Choose()];
    }
}
