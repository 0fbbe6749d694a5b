using GoShim.Core;
using GoShim.Core.Text;

namespace GoShim.Tests.Parsers;

public sealed class TomlErrorTests
{
    [Theory]
    [InlineData("version = 1.23.5", true)]
    [InlineData("version = “1.23”", true)]
    [InlineData("[toolchain\nversion = \"1.23\"", false)]
    [InlineData("a = [1, 2", false)]
    public void Only_a_value_without_quotes_gets_the_hint_about_quotes(string text, bool getsHint) =>
        Assert.Equal(getsHint, ErrorOf(text).Hint.Contains("double quotes"));

    [Fact]
    public void Deep_nesting_is_named_in_the_users_terms() =>
        Assert.Equal(
            "a.toml: its lists or tables are nested too deeply",
            ErrorOf($"a = {new string('[', 500)}").Message
        );

    private static GoShimException ErrorOf(string text) =>
        Assert.Throws<GoShimException>(() => TomlReader.Parse(Encoding.UTF8.GetBytes(text), "a.toml"));
}
