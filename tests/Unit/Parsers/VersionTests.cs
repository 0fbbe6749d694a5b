using CsCheck;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core.Versions;

namespace GoShim.Tests.Parsers;

public sealed class VersionTests
{
    private static readonly Gen<GoVersion> AnyVersion = Gen.Select(
            Gen.Int[1, 2],
            Gen.Int[18, 23],
            Seeded.AnyOf("", ".0", ".1", ".10", "rc", "rc1", "rc10", "beta2")
        )
        .Select(parts => GoVersion.Parse($"{parts.Item1}.{parts.Item2}{parts.Item3}"));

    [Theory]
    [InlineData(
        "1.9 1.10 1.18beta2 1.18rc1 1.18 1.20rc1 1.20 1.20.1 1.21 1.21rc 1.21rc1 1.21rc10 1.21.0 1.21.2 1.21.10 1.22 1.999testmod 1.99999999999999999999 2"
    )]
    public void Go_versions_are_in_Gos_order(string ascending) =>
        AssertAscending([.. ascending.Split(' ').Select(GoVersion.Parse)]);

    [Theory]
    [InlineData(
        "0.9.0 0.10.0 1.0.0-1 1.0.0-alpha 1.0.0-alpha.1 1.0.0-alpha.beta 1.0.0-beta.2 1.0.0-beta.11 1.0.0-rc.1 1.0.0 1.0.10 v2.0.0"
    )]
    public void Releases_of_goshim_are_in_SemVers_order(string ascending) =>
        AssertAscending([.. ascending.Split(' ').Select(SemanticVersion.TryParse)]);

    [Fact]
    public void What_Go_rejects_is_rejected() =>
        Assert.All(
            [
                "",
                "v1.21.0",
                "go1.21",
                "1.",
                "1.021",
                "1.21.",
                "1.21.0.1",
                "1.21RC1",
                "1.21-rc1",
                "1rc1",
                "1.600+auto",
                "1.21.3rc1",
                "1.9.2rc2",
                "1.21rc01",
                "1.2\u0663",
            ],
            text => Assert.Null(GoVersion.TryParse(text))
        );

    [Fact]
    public void What_SemVer_rejects_is_rejected() =>
        Assert.All(["1.2", "01.2.3", "1.2.3-", "1.2.3-01", "1.2.3+", "1.2.3/..", "1.2.3\n"], text =>
            Assert.Null(SemanticVersion.TryParse(text))
        );

    [Fact]
    public void A_first_release_has_no_zero_in_its_name_before_1_21()
    {
        Assert.Equal(GoVersion.Parse("1.20"), GoVersion.Parse("1.20.0"));
        Assert.Equal(["go1.20", "go1.21.0"], new[] { "1.20.0", "1.21.0" }.Select(text => GoVersion.Parse(text).Name));
    }

    [Fact]
    public void A_toolchain_name_may_have_a_suffix_but_no_path()
    {
        Assert.Equal(GoVersion.Parse("1.21.0"), GoVersion.FromToolchainName("go1.21.0-custom"));
        Assert.All(["1.2.3", "gccgo-go1.23rc4", "go1.2.3+corp", "go1.21.0-a/b", "go1.21.0-a\\b"], name =>
            Assert.Null(GoVersion.FromToolchainName(name))
        );
    }

    [Fact]
    public void The_order_is_total_and_agrees_with_equality() =>
        Gen.Select(AnyVersion, AnyVersion, AnyVersion)
            .ForAll(3000, three =>
            {
                var (a, b, c) = three;
                Assert.Equal(Math.Sign(a.CompareTo(b)), -Math.Sign(b.CompareTo(a)));
                Assert.Equal(a == b, a.CompareTo(b) == 0);
                Assert.True(!(a <= b && b <= c) || a <= c);
                Assert.True(a.Series.Floor <= a);
            });

    [Fact]
    public void Floors_forbid_what_is_below_the_floor_of_its_series_or_below_them_all() =>
        Gen.Select(AnyVersion.Where(version => !version.IsLanguage).Array[1, 4], AnyVersion)
            .ForAll(3000, pair =>
            {
                var (listed, version) = (pair.Item1.DistinctBy(floor => floor.Series).ToList(), pair.Item2);
                var floors = VersionFloors.TryParse(string.Join(',', listed));
                var own = listed.Find(floor => floor.Series == version.Series) ?? listed.Min();
                Assert.Equal(version < own ? own : null, floors.Above(version));
                Assert.Equal(floors.All, VersionFloors.TryParse($"{floors}").All);
            });

    [Fact]
    public void A_releases_name_and_request_lead_back_to_it() =>
        Gen.Select(AnyVersion.Where(version => !version.IsLanguage), Gen.Int[0, 2])
            .ForAll(1000, pair =>
            {
                var release = new GoRelease(pair.Item1, pair.Item2 == 0 ? null : pair.Item2);
                Assert.Equal(release, GoRelease.FromName(release.Name));
                Assert.Equal(release, Request.TryParse(release.Request.ToString()).Fixed);
            });

    [Fact]
    public void Any_text_is_a_request_that_spells_itself_the_same_and_names_no_path_or_is_none() =>
        Gen.OneOf(
                Seeded.Mutations("go1.22.12"),
                Seeded.Mutations("microsoft-1.23.5-1"),
                Seeded.Mutations("1.24rc1"),
                Seeded.Mutations("oldstable")
            )
            .ForAll(5000, bytes =>
            {
                if (Request.TryParse(Encoding.UTF8.GetString(bytes)) is not { } request)
                    return;
                Assert.Equal(request, Request.TryParse(request.ToString()));
                Assert.True(Core.Files.Paths.IsPlainName(request.ToString().TrimStart('~')));
            });

    [Theory]
    [InlineData("darwin-arm64", "1.15.15", "go1.15.15.darwin-amd64.tar.gz")]
    [InlineData("darwin-arm64", "1.16beta1", "go1.16beta1.darwin-arm64.tar.gz")]
    [InlineData("windows-arm64", "1.16.0", "go1.16.windows-amd64.zip")]
    [InlineData("linux-arm64", "1.5.4", "go1.5.4.linux-arm64.tar.gz")]
    [InlineData("linux-arm", "1.22.0", "go1.22.0.linux-armv6l.tar.gz")]
    public void Emulated_amd64_is_used_only_where_no_arm64_release_exists(
        string platform,
        string version,
        string file
    ) =>
        Assert.Equal(
            file,
            Platform.TryParse(platform).For(GoVersion.Parse(version)).ArchiveName(GoVersion.Parse(version))
        );

    [Theory]
    [InlineData("1.2.3", "1.2.3")]
    [InlineData("1.2.3-rc.1", "1.2.3rc1")]
    [InlineData("1.2.3-beta2+Build.5", "1.2.3b2")]
    [InlineData("1.2.3-alpha", "1.2.3a0")]
    [InlineData("1.2.3-nightly.20260102", "1.2.3.dev20260102")]
    [InlineData("0.0.0-snapshot.g12ab", "0.0.0.dev0")]
    public void A_wheels_version_is_in_PEP_440_form(string version, string forPyPi) =>
        Assert.Equal(forPyPi, PythonVersion.Public(SemanticVersion.TryParse(version)));

    [Theory]
    [InlineData("golangci-lint@v1.64.8", "github.com/golangci/golangci-lint/cmd/golangci-lint")]
    [InlineData("golangci-lint@v2.1.0", "github.com/golangci/golangci-lint/v2/cmd/golangci-lint")]
    [InlineData("golangci-lint", "github.com/golangci/golangci-lint/v2/cmd/golangci-lint")]
    public void A_known_tool_has_the_path_of_its_major_version(string asked, string package) =>
        Assert.Equal(package, GoShim.Automation.Tools.KnownTools.Parse(asked).Package);

    private static void AssertAscending<T>(T[] items)
        where T : IComparable<T> =>
        Assert.All(items.Index(), left =>
            Assert.All(items.Index(), right =>
                Assert.Equal(left.Index.CompareTo(right.Index), Math.Sign(left.Item.CompareTo(right.Item)))
            )
        );
}
