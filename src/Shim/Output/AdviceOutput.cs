using System.Text.Json.Nodes;
using GoShim.Core.Resolving;

namespace GoShim.Shim.Output;

/// <summary>Reports that a toolchain is outdated or unsupported, with the same JSON keys in every command.</summary>
internal static class AdviceOutput
{
    public static JsonObject With(this JsonObject json, Advice? advice)
    {
        json["newer_patch"] = advice?.NewerPatch?.Name;
        json["unsupported"] = advice?.IsUnsupported ?? false;
        json["move_with"] = advice?.Command;
        return json;
    }

    public static void Advise(this Terminal terminal, Advice? advice)
    {
        if (advice is not null)
            terminal.Notice($"{advice}");
    }
}
