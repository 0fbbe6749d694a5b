using GoShim.Core;
using GoShim.Core.Reports;
using GoShim.Core.Text;

namespace GoShim.Shim.Output;

/// <summary>Shows toolchains in a <see cref="Picker"/>.</summary>
internal static class ToolchainPicker
{
    private static string SizeOf(ReleaseInfo item)
    {
        if (item.Size == 0)
            return "-";
        return item.IsPresent ? Wording.Size(item.Size) : $"{Wording.Size(item.Size)} packed";
    }

    public static ReleaseInfo Choose(string title, List<ReleaseInfo> items)
    {
        if (items.Count == 0)
            throw new GoShimException(
                "there is no toolchain to choose from",
                "`goshim list` shows the installed toolchains"
            );
        var table = Table.Of(items, item => [item.Name, SizeOf(item), item.State]);
        return items[new Picker(title, SafeText.Printable(table).TrimEnd('\n').Split('\n')).Choose()];
    }
}
