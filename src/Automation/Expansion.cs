using GoShim.Core;

namespace GoShim.Automation;

/// <summary>
/// Replaces each ${name} in one or more texts. The total size of the inserted values is limited, because a long value
/// that is used many times would fill the memory.
/// </summary>
internal sealed class Expansion(string place)
{
    private int added;

    /// <param name="valueOf">Returns the value for a name, or null to leave that ${name} unchanged.</param>
    public string Fill(string text, Func<string, string?> valueOf)
    {
        var parts = text.Split("${");
        var filled = new StringBuilder(parts[0]);
        foreach (var part in parts.Skip(1))
        {
            if (part.Split('}', 2) is [var name, var rest] && valueOf(name) is { } value)
                filled.Append(Counted(value)).Append(rest);
            else
                filled.Append("${").Append(part);
        }
        return filled.ToString();
    }

    private string Counted(string value)
    {
        added += value.Length;
        if (added <= Limits.Expansion)
            return value;
        throw new GoShimException(
            $"{place}: the values of its ${{names}} come to more than the limit of {Limits.Describe(Limits.Expansion)}",
            "shorten the values, or use them fewer times"
        );
    }
}
