using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Trust;

namespace GoShim.Tests.Trust;

public sealed class SumDbTests : Sandbox
{
    private const string Name = "go1.22.12",
        Install = "go +1.22.12 version";
    private static readonly string Module = $"golang.org/toolchain@{FakeGo.ModuleVersion(Name)}";
    private readonly Ed25519 ed25519 = new(() => throw new InvalidOperationException());

    public SumDbTests() => UseProxy();

    private static SumDbKey OfficialKey => SumDbKey.TryParse(SumDbKey.Official);

    [Fact]
    public void A_valid_answer_about_another_module_is_refused()
    {
        ServeForged(_ => Site.SumDb.Lookup(Site.SumDb.Records[5]));
        Refused("does not give one hash for golang.org/toolchain");
    }

    [Fact]
    public void A_hash_line_outside_the_proved_record_is_not_read()
    {
        ServeForged(record =>
            Site.SumDb.Lookup(Site.SumDb.Records[5]).Replace("h1:filler\n\n", $"h1:filler\n\n{record}\n")
        );
        Refused("its signature is wrong");
        ServeForged(record => Site.SumDb.Lookup(Site.SumDb.Records[5]) + record);
        Refused("a signature line is malformed");
    }

    [Fact]
    public void A_tile_that_agrees_with_a_forged_record_but_not_with_its_parent_is_refused()
    {
        var forged = "";
        ServeForged(record => $"5\n{forged = record}\n{Site.SumDb.Head}");
        var lookups = Site.Fault;
        Site.Fault = (request, reply) =>
            request.Path.EndsWith("tile/8/0/000", StringComparison.Ordinal)
                ? new(200, [.. reply.Body[..(5 * 32)], .. FakeSumDb.Leaf(forged), .. reply.Body[(6 * 32)..]])
                : lookups(request, reply);
        Refused("its record is not in the signed tree");
    }

    [Fact]
    public void A_log_that_rewrites_its_history_is_caught_by_the_tree_seen_last()
    {
        Run("go +1.21.0 version && go +1.23.5 version && goshim uninstall 1.21 1.23").Ok();
        Site.SumDb.Records[7] = "example.com/rewritten v1.0.0 h1:other\n";
        Refused("is not consistent with its tree of 602");
    }

    [Fact]
    public void An_answer_with_an_older_head_is_proved_in_the_newer_one()
    {
        var old = Site.SumDb.Answer($"lookup/{Module}");
        Run("go +1.21.0 version").Ok();
        Site.Files[$"/proxy/sumdb/{FakeSumDb.Name}/lookup/{Module}"] = old;
        Assert.Equal(Name, Reaches(Install));
    }

    [Fact]
    public void A_head_that_another_key_signed_is_refused()
    {
        Env["GOSUMDB"] = $"{SumDbKey.Official} {Site.Url}/sumdb";
        Refused("it is not signed by the key of sum.golang.org");
    }

    [Theory]
    [InlineData("golang.org/toolchain", "v0.0.1-go1.25.11.linux-amd64")]
    [InlineData("golang.org/toolchain", "v0.0.1-go1.25.10.linux-amd64")]
    [InlineData("golang.org/toolchain", "v0.0.1-go1.25.0.linux-amd64")]
    [InlineData("github.com/BurntSushi/toml", "v1.5.0")]
    public void The_real_answers_pass_with_the_real_key_and_are_consistent_with_the_real_latest(
        string module,
        string version
    )
    {
        var answer = Encoding.UTF8.GetString(Real($"lookup/{SumDbClient.Escape(module)}@{version}"));
        var latest = TreeHead.Open(Real("latest"), OfficialKey, ed25519);
        Assert.Equal(55649875, latest.Size);
        Write($"{Home}/sumdb/sum.golang.org+033de0ae", [.. "goshim-tree-head 1\n"u8, .. latest.Note]);
        Assert.Equal(
            answer.Split('\n')[1].Split(' ')[2],
            new SumDbClient(OfficialKey, ed25519, Real, new(Home)).Lookup(module, version)
        );
    }

    [Fact]
    public void The_native_binary_proves_a_real_answer_from_exactly_the_tiles_that_it_needs()
    {
        using var server = WebServer.OfFolder(Needs.Sample("sumdb/sum.golang.org"));
        Assert.SkipUnless(FakeGo.Platform == "linux-amd64", "the samples are for linux-amd64");
        Site.Publish("go1.25.11");
        Run($"GOSUMDB='sum.golang.org {server.Url}' go +1.25.11 version")
            .Fails(
                $"expected {Encoding.UTF8.GetString(Real("lookup/golang.org/toolchain@v0.0.1-go1.25.11.linux-amd64")).Split('\n')[1].Split(' ')[2]} (says the checksum database sum.golang.org)"
            );
        Assert.Equal(
            ["0/x215/035", "0/x217/373.p/192", "1/839", "1/849.p/29", "2/003.p/81", "3/000.p/3"],
            server.Requests.Skip(1).Select(request => request.Path["/tile/8/".Length..]).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void A_changed_answer_or_tile_gives_the_true_hash_or_a_clean_refusal()
    {
        var truth = Site.SumDb.Hashes[Module];
        Dictionary<string, byte[]> honest = [];
        string Lookup(Func<string, byte[]> fetch) =>
            new SumDbClient(SumDbKey.TryParse(Site.SumDb.Key), ed25519, fetch, new(Home)).Lookup(
                "golang.org/toolchain",
                Module.Split('@')[1]
            );
        Assert.Equal(truth, Lookup(path => honest[path] = Site.SumDb.Answer(path)));

        var refusals = 0;
        foreach (var (changed, sample) in honest)
        {
            Seeded
                .Mutations(sample)
                .ForAll(400, bytes =>
                {
                    var failure = Record.Exception(() =>
                        Assert.Equal(truth, Lookup(path => path == changed ? bytes : honest.GetValueOrDefault(path)))
                    );
                    refusals +=
                        failure is null ? 0
                        : Assert.IsType<SourceException>(failure).Kind == SourceFailure.Rejected ? 1
                        : 0;
                });
        }
        Assert.InRange(refusals, 300 * honest.Count, 400 * honest.Count);
    }

    [Fact]
    public void An_h1_matches_the_known_answer_and_sorts_names_as_UTF8()
    {
        Assert.Equal(
            "h1:8wlg68NqwW7eMnI1aABk/C2pDYXj8mrMY4TyRfiLeS0=",
            ModuleHash.Of("", [new("go.mod", Sha256.OfText("module golang.org/toolchain\n"))])
        );
        Assert.Equal(
            "a  \uFF5E\nb  \U0001F600\n",
            Encoding.UTF8.GetString(FileHash.List([new("\U0001F600", "b"), new("\uFF5E", "a")])).TrimEnd('\0')
        );
    }

    private static byte[] Real(string path) =>
        Path.Join(Needs.Sample("sumdb/sum.golang.org"), path) is var file && File.Exists(file)
            ? File.ReadAllBytes(file)
            : null;

    /// <summary>The proxy serves a forged module, and makes up the database's answer from the record that would vouch for it.</summary>
    private void ServeForged(Func<string, string> answer)
    {
        var (zip, h1) = FakeGo.Module(Name, FakeGo.Files(Name, 4000));
        Site.Fault = (request, reply) =>
            request.IsArchive ? new(200, zip)
            : request.Path.Contains("/lookup/", StringComparison.Ordinal)
                ? Reply.Of(answer(FakeSumDb.RecordOf(Module, h1)))
            : reply;
    }

    private void Refused(string why)
    {
        Run(Install).Fails("the answer of the checksum database", why);
        AssertNothingLeftBehind();
    }
}
