using GoShim.Core;

namespace GoShim.Automation.Releases;

/// <summary>The values that ${name} may stand for in one place.</summary>
internal sealed class Placeholders(OrderedDictionary<string, string> values)
{
    /// <summary>Replaces each ${name}, and refuses one that it does not know.</summary>
    public string Expand(string text, string place)
    {
        var parts = text.Split("${");
        var expanded = new StringBuilder(parts[0]);
        foreach (var part in parts.Skip(1))
        {
            if (part.Split('}', 2) is not [var name, var rest] || !values.TryGetValue(name, out var value))
                throw Unknown(part.Split('}')[0], place);
            expanded.Append(value).Append(rest);
        }
        return expanded.ToString();
    }

    private static string Spell(string name) => "${" + name + "}";

    private GoShimException Unknown(string name, string place) =>
        new($"{place}: {Spell(name)} is not known here", $"use {string.Join(", ", values.Keys.Select(Spell))}");
}
