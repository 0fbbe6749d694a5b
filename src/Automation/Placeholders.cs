using System.Collections.Immutable;
using GoShim.Core;
using GoShim.Core.Text;

namespace GoShim.Automation;

/// <summary>A text with ${name} placeholders, and the place where the text was written.</summary>
public sealed record TextTemplate(string Text, string Place)
{
    /// <returns>Null if the key is absent.</returns>
    public static TextTemplate? Of(TomlValue? value) => value is null ? null : new(value.AsText(), value.Place);

    /// <summary>Refuses GoReleaser's {{.Name}}, which would otherwise be taken as plain text.</summary>
    public TextTemplate WithoutGoTemplates()
    {
        if (Text.Split("{{", 2) is not [_, var rest] || rest.Split("}}", 2) is not [var action, _])
            return this;
        var ours = action.Trim(' ', '-') switch
        {
            ".Tag" => "tag",
            ".Version" => "version",
            ".Commit" or ".FullCommit" => "commit",
            ".ShortCommit" => "short-commit",
            ".Date" or ".CommitDate" => "date",
            ".ProjectName" or ".Binary" => "name",
            ".Os" => "os",
            ".Arch" => "arch",
            _ => null,
        };
        var hint = ours is null
            ? "goshim has only plain values, such as ${version} and ${tag}"
            : $"write {Placeholders.Spell(ours)}";
        throw new GoShimException(
            $"{Place}: {"{{" + action + "}}"} is a Go template, which goshim does not expand",
            hint
        );
    }
}

/// <summary>The values of the ${name} placeholders that are allowed in one context.</summary>
public sealed class Placeholders
{
    private readonly ImmutableSortedDictionary<string, string> values;

    private Placeholders(ImmutableSortedDictionary<string, string> values) => this.values = values;

    public static Placeholders None { get; } =
        new(ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal));

    public static string Spell(string name) => "${" + name + "}";

    public Placeholders With(string name, string value) => new(values.SetItem(name, value));

    public string Expand(TextTemplate template) => Expand(template.Text, template.Place);

    /// <summary>Replaces each ${name}, and throws if a name is unknown.</summary>
    public string Expand(string text, string place)
    {
        var end = text.LastIndexOf('}') + 1;
        if (text[end..].Split("${") is [_, var unclosed, ..])
            throw Unknown(unclosed, place);
        return new Expansion(place).Fill(text, name => values.GetValueOrDefault(name) ?? throw Unknown(name, place));
    }

    private GoShimException Unknown(string name, string place) =>
        new($"{place}: {Spell(name)} is not known here", $"use {string.Join(", ", values.Keys.Select(Spell))}");
}
