using System.Text;
using CsCheck;
using GoShim.Core;
using GoShim.Core.Text;

namespace GoShim.Tests.Parsers;

/// <summary>Plain files skip the full TOML parser, and must read and edit just as if they had not.</summary>
public sealed class PlainTomlTests
{
    /// <summary>A tab in a comment is valid, and is not plain.</summary>
    private const string LineForFullParser = "#\t\n";

    private static readonly Gen<string> Line = Gen.Select(
        Seeded.AnyOf("", "", " ", "\t"),
        Gen.OneOf(
            Seeded.AnyOf("", "[a]", "[b]", "[a.b]", "[a.1-_]", "[a.]", "[]", "[ a ]", "[[a]]", "[a", "a", "= 1"),
            Gen.Select(
                Seeded.AnyOf("a", "b", "c", "d-1", "true", "1", "\"a\"", "\"x.y@v1\"", "\"\"", "a.b"),
                Seeded.AnyOf("=", " = ", "\t=  "),
                Seeded.AnyOf(
                    "\"1.27\"",
                    "\"\"",
                    "\"# [ = '\"",
                    "true",
                    "false",
                    "0",
                    "30",
                    "07",
                    "1.20",
                    "\"a\\n\"",
                    "\"\"\"",
                    "x"
                ),
                (key, equals, value) => key + equals + value
            )
        ),
        Seeded.AnyOf("", "", " ", "#", " # \"why\""),
        (indent, content, rest) => $"{indent}{content}{rest}\n"
    );

    [Fact]
    public void Both_parsers_give_the_same_values_errors_and_edits() =>
        Line.Array[0, 4]
            .ForAll(20_000, lines =>
            {
                var text = string.Concat(lines);
                Assert.Equal(Outcome(LineForFullParser + text), Outcome("# \n" + text));
                Assert.Equal(Outcome(LineForFullParser + text.TrimEnd('\n')), Outcome("# \n" + text.TrimEnd('\n')));
            });

    private static string Outcome(string text)
    {
        try
        {
            var file = TextFile.Decode(Encoding.UTF8.GetBytes(text));
            var values = Describe(TomlReader.Parse(file, "file"));
            var editor = new TomlEditor(file, "file");
            editor.Set("a", "c", "\"new\"");
            editor.Remove("b", "a");
            return values + editor.ValidContent.Text.Replace(LineForFullParser, "# \n");
        }
        catch (GoShimException error)
        {
            return error.Message;
        }
    }

    private static string Describe(TomlValue value) =>
        $"{value.Place} {value.Key} {value.Kind} {value.Raw} ({string.Join(", ", value.Members.Values.Select(Describe))})";
}
