using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Trust;

namespace GoShim.Tests.Trust;

public sealed class SumDbClientTests : IDisposable
{
    private static readonly string Module = $"golang.org/toolchain@{FakeGo.ModuleVersion("go1.22.12")}";
    private readonly Ed25519 ed25519 = new(() => throw new InvalidOperationException());
    private readonly string home = Directory.CreateTempSubdirectory("goshim-test-").FullName;

    private static SumDbKey OfficialKey => SumDbKey.TryParse(SumDbKey.Official);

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
        Directory.CreateDirectory($"{home}/sumdb");
        File.WriteAllBytes($"{home}/sumdb/sum.golang.org+033de0ae", [.. "goshim-tree-head 1\n"u8, .. latest.Note]);
        Assert.Equal(
            answer.Split('\n')[1].Split(' ')[2],
            new SumDbClient(OfficialKey, ed25519, Real, new(home)).Lookup(module, version)
        );
    }

    [Fact]
    public void A_changed_answer_or_tile_gives_the_true_hash_or_a_clean_refusal()
    {
        var database = new FakeSumDb();
        var truth = FakeGo.Module("go1.22.12", FakeGo.Files("go1.22.12")).H1;
        database.Hashes[Module] = truth;
        Dictionary<string, byte[]> honest = [];
        string Lookup(Func<string, byte[]> fetch) =>
            new SumDbClient(SumDbKey.TryParse(database.Key), ed25519, fetch, new(home)).Lookup(
                "golang.org/toolchain",
                Module.Split('@')[1]
            );
        Assert.Equal(truth, Lookup(path => honest[path] = database.Answer(path)));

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
    public void An_h1_matches_the_known_answer()
    {
        Assert.Equal(
            "h1:8wlg68NqwW7eMnI1aABk/C2pDYXj8mrMY4TyRfiLeS0=",
            ModuleHash.Of("", [new("go.mod", Sha256.OfText("module golang.org/toolchain\n"))])
        );
    }

    public void Dispose() => Directory.Delete(home, recursive: true);

    private static byte[] Real(string path) =>
        Path.Join(Needs.Sample("sumdb/sum.golang.org"), path) is var file && File.Exists(file)
            ? File.ReadAllBytes(file)
            : null;
}
