namespace GoShim.Tests.Selection;

public sealed class PinFileTests : Sandbox
{
    private static readonly Dictionary<string, Func<string, byte[]>> Savers = new()
    {
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "\r\n")),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "\r")),
        ["a byte-order mark"] = text => Encoding.UTF8.GetBytes("\uFEFF" + text),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes("\uFEFF" + text.Replace("\n", "\r\n")),
        ["big-endian UTF-16"] = text => Encoding.BigEndianUnicode.GetBytes("\uFEFF" + text),
        ["UTF-16 with no mark"] = text => Encoding.Unicode.GetBytes(text),
        ["a Latin-1 comment"] = text => Encoding.Latin1.GetBytes("# caf\u00E9\n" + text),
        ["blank lines, comments and stray spaces"] = text =>
            Encoding.UTF8.GetBytes("\n  # why\n\t " + text.Replace("\n", "  # this\n\n  ")),
        ["no final newline"] = text => Encoding.UTF8.GetBytes(text.TrimEnd()),
    };

    public static TheoryData<string> Ways => [.. Savers.Keys];

    [Theory]
    [MemberData(nameof(Ways))]
    public void A_pin_means_the_same_however_it_was_saved(string way)
    {
        foreach (
            var (name, text, release) in new[]
            {
                (".tool-versions", "golang 1.21.0\n", "go1.21.0"),
                (".go-version", "1.22.0\n", "go1.22.0"),
                ("go-toolchain.toml", "[toolchain]\nversion = \"1.23.0\"\n", "go1.23.0"),
            }
        )
        {
            Write(name, Savers[way](text));
            Assert.Equal(release, Reaches());
        }
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void Pinning_changes_the_version_and_no_other_byte(string way)
    {
        Write("go-toolchain.toml", Savers[way]("[toolchain]\nversion = \"1.23.0\"\n[tasks]\na = 'b'\n"));
        Run("goshim pin 1.22.3").Ok();
        Assert.Equal(
            Savers[way]("[toolchain]\nversion = \"1.22.3\"\n[tasks]\na = 'b'\n"),
            File.ReadAllBytes(PathOf("go-toolchain.toml"))
        );
    }

    [Fact]
    public void Escape_codes_in_a_repository_do_not_reach_the_terminal()
    {
        Write(".go-version", "\e]0;owned\a\n");
        Run("go version").Fails("owned").Never("\e");
    }
}
