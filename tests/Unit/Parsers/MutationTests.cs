using CsCheck;
using GoShim.Automation.Jobs;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Processes;
using GoShim.Core.Signing;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Text;

namespace GoShim.Tests.Parsers;

/// <summary>Damaged input gives a value or a clean error: never a crash, and never a hang.</summary>
public sealed class MutationTests
{
    private const string Project =
        "format = 1\n[toolchain]\nversion = \"1.23\" # ours\n\n[tools]\na = \"x.org/a@v1.0.0\"\nb = { package = 'x.org/b', tags = [\"t\"] }\n[tasks.test]\nrun = \"\"\"go test\"\"\"\nenv.A = 1\n[[more]]\nat = 1979-05-27\n";
    private static readonly string Hash = new('a', 64);

    private static readonly Dictionary<string, (string Sample, Func<byte[], object> Parse)> Parsers = new()
    {
        ["go.mod"] = ("module m\n\ngo 1.22 // why\ntoolchain go1.23.5\ntool (\nx\n)\n", bytes =>
            ModuleFile.Scan("go.mod", bytes).Demand
        ),
        ["go-toolchain.toml"] = (Project, bytes => PinFile.Parse("go-toolchain.toml", bytes, new Transcript())),
        [".go-version"] = ("# ours\n1.22.3\n", bytes => PinFile.Parse(".go-version", bytes, new Transcript())),
        [".tool-versions"] = ("nodejs 20\ngolang 1.22.3 system\n", bytes =>
            PinFile.Parse(".tool-versions", bytes, new Transcript())
        ),
        ["mise.toml"] = ("[tools]\ngo = [{ version = \"sub-0.1:1.23\", os = [\"linux\"] }, \"1.21\"]\n", bytes =>
            PinFile.Parse("mise.toml", bytes, new Transcript())
        ),
        ["range"] = (">=1.22.3, <=1.22.9", bytes => PinFile.Parse(".go-version", bytes, new Transcript())),
        ["lock"] = (
            $"format = 1\n[toolchain]\nrequest = \"1.22\"\nrelease = \"go1.22.3\"\n[toolchain.sha256]\nlinux-amd64 = \"{Hash}\"\n[tools]\n\"x@v1\" = \"h1:{Hash[..43]}=\"\n",
            bytes => LockFile.Parse("lock", Encoding.UTF8.GetBytes(LockFile.Parse("lock", bytes).Serialize()))
        ),
        ["index"] = (
            $$"""[{"version":"go1.22.3","files":[{"filename":"a.zip","os":"linux","arch":"amd64","sha256":"{{Hash}}","size":1,"kind":"archive"}]}]""",
            bytes => GoReleaseIndex.TryParse(bytes)?.Releases(null)
        ),
        ["@v/list"] = ("v0.0.1-go1.22.3.linux-amd64\nv0.0.1-go1.21rc2.windows-arm\n", bytes =>
            ToolchainModule.ParseList(bytes).ToList()
        ),
        ["GOPROXY"] = ("https://a:b@c.test/x|d.test,file:///e,direct", bytes =>
            ProxyList.Parse(new(Encoding.UTF8.GetString(bytes), "GOPROXY", false))
        ),
        ["receipt"] = (
            new Receipt("linux-amd64", "origin", "here", "them")
            {
                Sha256 = Hash,
                Installed = DateTimeOffset.UnixEpoch,
            }.Serialize(),
            bytes => Receipt.Parse(bytes, "receipt")
        ),
        ["checksums.txt"] = ($"# release: v1.2.3-rc.1\n{Hash}  a\n{Hash} *b\n", bytes =>
            Checksums.Parse(bytes, "checksums.txt")
        ),
        [".netrc"] = ("machine a login b password c\nmacdef m\nx\n\ndefault login d", bytes =>
            Netrc.Parse(Encoding.UTF8.GetString(bytes))
        ),
        [".env"] = ("# c\nexport A=1 # d\nB=\"x\\n\ny\"\nC='z'\n", bytes => EnvFile.Parse(bytes, ".env")),
        ["command"] = ("go test -run 'A|B' \"a \\\" b\" c", bytes =>
            CommandWords.Split(Encoding.UTF8.GetString(bytes), "here")
        ),
    };

    public static TheoryData<string> Names => [.. Parsers.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_parser_gives_a_value_or_a_clean_error(string name)
    {
        var (sample, parse) = Parsers[name];
        Assert.NotNull(parse(Encoding.UTF8.GetBytes(sample)));
        Seeded
            .Mutations(sample)
            .ForAll(4000, bytes =>
            {
                if (Record.Exception(() => parse(bytes)) is { } error)
                    Assert.True(
                        error is GoShimException { Hint.Length: > 0 },
                        $"{error}\nfor {Encoding.UTF8.GetString(bytes)}"
                    );
            });
    }

    [Fact]
    public void An_edit_of_any_valid_TOML_sets_that_key_or_is_refused() =>
        Seeded
            .Mutations(Project)
            .ForAll(4000, bytes =>
            {
                var editor = new TomlEditor(TextFile.Decode(bytes), "file");
                if (
                    Record.Exception(() =>
                    {
                        editor.Set("tools", "new", "'x'");
                        editor.Remove("tools", "a");
                        _ = editor.Root;
                    }) is
                    { } error
                )
                    Assert.IsType<GoShimException>(error);
                else
                    Assert.Equal(("x", null), (editor.Root["tools"]["new"].Raw, editor.Root["tools"]["a"]));
            });

    [Theory]
    [InlineData("", "[t]\nk = 1\n")]
    [InlineData("# top\n[other]\na = 2", "# top\n[other]\na = 2\n\n[t]\nk = 1\n")]
    [InlineData(
        "[t] # here\na = [\n 2, # two\n]\n\n# next\n[u]\n",
        "[t] # here\na = [\n 2, # two\n]\nk = 1\n\n# next\n[u]\n"
    )]
    [InlineData("t = { a = 2 }\n", "t = { k = 1, a = 2 }\n")]
    [InlineData("t.a = 2\n[u]\n", "t.a = 2\nt.k = 1\n[u]\n")]
    [InlineData("[t.sub]\na = 2\n", "[t.sub]\na = 2\n\n[t]\nk = 1\n")]
    public void A_new_key_goes_where_TOML_allows_it(string before, string after)
    {
        var editor = new TomlEditor(TextFile.Decode(Encoding.UTF8.GetBytes(before)), "file");
        editor.Set("t", "k", "1");
        Assert.Equal(after, editor.Content.Text);
        Assert.Equal("1", editor.Root["t"]["k"].Raw);
    }

    [Fact]
    public void A_text_file_is_saved_as_it_was_read_or_is_refused()
    {
        var saved = 0;
        Seeded
            .Mutations("\uFEFFa = 'caf\u00E9'\r\nb = 2\n")
            .ForAll(5000, bytes =>
            {
                byte[] after = null;
                if (Record.Exception(() => after = TextFile.Decode(bytes).ToBytes("file")) is { } error)
                    Assert.IsType<GoShimException>(error);
                else
                    Assert.Equal(bytes, after);
                Interlocked.Add(ref saved, after is null ? 0 : 1);
            });
        Assert.InRange(saved, 500, 4999);
    }

    [Theory]
    [InlineData("latin1")]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void A_licence_with_no_mark_has_the_text_that_format_3_packs(string encoding) =>
        Assert.Equal(
            "caf\u00E9\n",
            new Automation.Releases.Packaging.PackedFile(
                "LICENSE",
                Encoding.GetEncoding(encoding).GetBytes("caf\u00E9\r\n")
            ).Text
        );

    [Fact]
    public void Any_bytes_survive_the_trip_through_text() =>
        Gen.OneOf(Gen.Byte.Array[0, 12], Seeded.Mutations("a\u00E9\u20AC\U0001F600"))
            .ForAll(5000, bytes => Assert.Equal([.. bytes, 0], NativeText.Encode(NativeText.Decode(bytes))));

    [Fact]
    public void Joined_words_split_into_the_same_words() =>
        Gen.String[Gen.Char["ab \"'|$(\\\n"], 0, 6]
            .Array[0, 4]
            .ForAll(3000, words =>
                Assert.Equal(["go", .. words], CommandWords.Split(CommandWords.Join(["go", .. words]), "here"))
            );

    [Theory]
    [InlineData("\"C:\\my dir\\\"  a&b \"c d\"", 1, "a&b \"c d\"")]
    [InlineData("go.exe \"+1.22\"\t^x \\\"", 2, "^x \\\"")]
    [InlineData("goshim run \"a\\\" b\\\\\" -- rest", 4, "rest")]
    [InlineData("go", 1, "")]
    public void A_Windows_command_line_loses_its_first_words_and_nothing_else(string line, int count, string rest) =>
        Assert.Equal(rest, WindowsCommandLine.Skip(line, count));

    [Theory]
    [InlineData("corp.test", "https://a.corp.test", true)]
    [InlineData("corp.test", "https://notcorp.test", false)]
    [InlineData(".corp.test", "https://corp.test", false)]
    [InlineData("x, *.corp.test", "https://a.corp.test", true)]
    [InlineData("corp.test:8443", "https://corp.test", false)]
    [InlineData("192.0.2.0/24", "https://192.0.2.7", true)]
    [InlineData("*", "https://corp.test", true)]
    [InlineData("", "http://127.0.0.1", true)]
    public void NO_PROXY_means_what_it_means_to_Go(string noProxy, string url, bool bypassed) =>
        Assert.Equal(bypassed, new EnvironmentProxy("proxy.test:1", "proxy.test:1", noProxy).IsBypassed(new(url)));
}
