using GoShim.Core.Sources;
using GoShim.Core.Trust;

namespace GoShim.Tests.Trust;

public sealed class SumDbTests : Sandbox
{
    private const string Name = "go1.22.12",
        Install = "go +1.22.12 version";
    private static readonly string Module = $"golang.org/toolchain@{FakeGo.ModuleVersion(Name)}";

    public SumDbTests() => UseProxy();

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

    [Fact]
    public void The_native_binary_proves_a_real_answer_from_exactly_the_tiles_that_it_needs()
    {
        using var server = WebServer.OfFolder(Needs.Sample("sumdb/sum.golang.org"));
        Assert.SkipUnless(FakeGo.Platform == "linux-amd64", "the samples are for linux-amd64");
        Site.Publish("go1.25.11");
        var answer = Read(
            Needs.Sample("sumdb/sum.golang.org/lookup/golang.org/toolchain@v0.0.1-go1.25.11.linux-amd64")
        );
        var realHash = answer.Split('\n')[1].Split(' ')[2];
        Run($"GOSUMDB='sum.golang.org {server.Url}' go +1.25.11 version")
            .Fails($"expected {realHash} (says the checksum database sum.golang.org)");
        Assert.Equal(
            ["0/x215/035", "0/x217/373.p/192", "1/839", "1/849.p/29", "2/003.p/81", "3/000.p/3"],
            server.Requests.Skip(1).Select(request => request.Path["/tile/8/".Length..]).Order(StringComparer.Ordinal)
        );
    }

    /// <summary>The proxy serves a forged module, and makes up the database's answer from the record that would verify it.</summary>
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
