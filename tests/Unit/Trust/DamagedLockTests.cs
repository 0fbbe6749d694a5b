using CsCheck;
using GoShim.Core.Locking;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Tests.Trust;

public sealed class DamagedLockTests
{
    private static readonly GoRelease Release = GoRelease.FromName("go1.27.5");

    /// <summary>Each of three platforms is absent, or has one of two hashes.</summary>
    private static readonly Gen<Dictionary<string, string>> AnyHashes = Gen.Int[0, 2]
        .Array[3]
        .Select(picks =>
            picks
                .Index()
                .Where(pick => pick.Item > 0)
                .ToDictionary(pick => $"os{pick.Index}-amd64", pick => Sha256.OfText($"{pick}"))
        );

    private static readonly Gen<LockFile> AnyLock = Gen.Select(
            Seeded.AnyOf("go1.27.5", "go1.27.4"),
            AnyHashes,
            AnyHashes
        )
        .Select(
            (release, archives, downloads) =>
                new LockFile("lock")
                {
                    Request = "1.27",
                    Release = GoRelease.FromName(release),
                    Archives = archives,
                    Downloads =
                    [
                        .. downloads.Select(pair => new LockedDownload("lint", pair.Key, $"/{pair.Key}", pair.Value)),
                    ],
                }
        );

    [Fact]
    public void A_conflict_loses_exactly_the_hashes_on_which_its_sides_disagree() =>
        Gen.Select(AnyLock, AnyLock, Seeded.AnyOf("\n", "\r\n"))
            .ForAll(cases: 300, sample =>
            {
                var (ours, theirs, ending) = sample;
                var text = Conflict(ours.Serialize(), theirs.Serialize()).Replace("\n", ending);
                var salvaged = new DamagedLock("lock", text).Salvage(Release);

                LockFile[] sides = [ours, theirs];
                var archives = sides.Where(side => side.Release == Release).SelectMany(side => side.Archives);
                Assert.Equal(Undisputed(archives), Undisputed(salvaged.Archives));
                Assert.Equal(
                    Undisputed(sides.SelectMany(HashesByUrl)),
                    HashesByUrl(salvaged).OrderBy(pair => pair.Key)
                );
            });

    [Fact]
    public void A_damaged_line_costs_only_its_own_hash()
    {
        var hash = Sha256.OfText("");
        var text =
            $"[toolchain]\nrelease = 'go1.27.5'\n[toolchain.sha256]\na-b = '{hash[..9]}\nc-d = 'x'\ne-f = '{hash}'\n";
        Assert.Equal([new("e-f", hash)], new DamagedLock("lock", text).Salvage(Release).Archives);
    }

    private static IEnumerable<KeyValuePair<string, string>> HashesByUrl(LockFile file) =>
        file.Downloads.Select(download => KeyValuePair.Create(download.Url, download.Sha256));

    private static IEnumerable<KeyValuePair<string, string>> Undisputed(
        IEnumerable<KeyValuePair<string, string>> all
    ) =>
        all.Where(one => all.All(other => other.Key != one.Key || other.Value == one.Value))
            .Distinct()
            .OrderBy(pair => pair.Key);

    /// <summary>As git writes it with diff3: the lines that both start and end with stand outside the markers.</summary>
    private static string Conflict(string ourText, string theirText)
    {
        var (ours, theirs) = (ourText.Split('\n'), theirText.Split('\n'));
        var start = ours.Zip(theirs).TakeWhile(pair => pair.First == pair.Second).Count();
        var end = Enumerable
            .Reverse(ours[start..])
            .Zip(Enumerable.Reverse(theirs[start..]))
            .TakeWhile(pair => pair.First == pair.Second)
            .Count();
        string[] ancestor = ["||||||| base", $"os0-amd64 = '{Sha256.OfText("old")}'"];
        return string.Join(
            '\n',
            [
                .. ours[..start],
                "<<<<<<< HEAD",
                .. ours[start..^end],
                .. ancestor,
                "=======",
                .. theirs[start..^end],
                ">>>>>>> other",
                .. ours[^end..],
            ]
        );
    }
}
