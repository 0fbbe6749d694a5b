using GoShim.Core.Text;

namespace GoShim.Automation;

/// <summary>A `rename` table: other spellings for ${os} and ${arch}.</summary>
public sealed class Renames(TomlValue? table)
{
    private readonly Dictionary<string, string> spellings = table
        ?.AsTable()
        .Members.ToDictionary(member => member.Key, member => member.Value.AsScalar())
        ?? [];

    public bool Has(string word) => spellings.ContainsKey(word);

    public string Of(string word) => spellings.GetValueOrDefault(word, word);
}
