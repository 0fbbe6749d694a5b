using System.Text;
using CsCheck;
using GoShim.Core.Formats;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Tests.Parsers;

public sealed class PinWritingTests
{
    private static readonly Gen<string[]> Endings = Seeded.AnyOf("\n", "\r\n").Array[9];

    [Theory]
    [InlineData("go-toolchain.toml", "# 1.22.3||[toolchain]|version = \"OLD\" # why||[tools]")]
    [InlineData(".go-version", "||  'vOLD' # 1.22.3|1.21.0")]
    [InlineData(".tool-versions", "node 1.22.3||go\tOLD system||")]
    [InlineData("mise.toml", "[tools]||go = [{ version = \"OLD\", os = 'plan9' }, \"OLD\", '1.21']|")]
    [InlineData("go.mod", "module m||go 1.22.0||toolchain goOLD // go1.22.3||")]
    public void Only_the_version_changes_whatever_the_line_endings(string name, string lines) =>
        Endings.ForAll(200, endings =>
        {
            var template = string.Concat(lines.Split('|').Zip(endings, (line, ending) => line + ending));
            var before = Encoding.UTF8.GetBytes(template.Replace("OLD", "1.22.3"));
            var after = PinText.With(Request.TryParse("1.22.12"), $"/project/{name}", before).ToBytes("file");
            Assert.Equal(template.Replace("OLD", "1.22.12"), Encoding.UTF8.GetString(after));
        });

    [Fact]
    public void A_change_applied_to_the_old_lines_gives_the_new_ones()
    {
        var anyLines = Seeded.AnyOf("", "a", "b").Array[1, 6];
        Gen.Select(anyLines, anyLines)
            .ForAll(1000, texts =>
            {
                var (before, after) = texts;
                var change = TextChange.Between("file", string.Join('\n', before), string.Join('\n', after));
                var kept = change.Line - 1;
                Assert.Equal(
                    after,
                    before.Take(kept).Concat(change.Added).Concat(before.Skip(kept + change.Removed.Count))
                );
            });
    }
}
