using static GoShim.Tests.Manager.FakeVulnerabilities;

namespace GoShim.Tests.Manager;

[Trait("Runs", "Once")]
public sealed class AuditTests : Sandbox
{
    [Theory]
    [InlineData(
        "1.21.4",
        "2023-2185 1.21.5, 2025-3447 1.22.12, 2026-4337 1.24.13, 2026-4984 1.25.10, 2026-6179 1.25.13, 2026-6180 1.25.13",
        false
    )]
    [InlineData(
        "1.25.5",
        "2026-4337 1.25.7, 2026-4338 1.25.6, 2026-4984 1.25.10, 2026-6179 1.25.13, 2026-6180 1.25.13",
        false
    )]
    [InlineData("1.26.2", "2026-4984 1.26.3, 2026-6179 1.26.6, 2026-6180 1.26.6", true)]
    [InlineData("1.26.7", "", true)]
    [InlineData("1.27.0", "", true)]
    public void The_real_entries_give_the_known_findings(string version, string findings, bool supported)
    {
        Site.ServeVulnerabilities(Directory.GetFiles(Needs.Sample("osv")).Select(File.ReadAllText));
        Env["GOSHIM_ORIGIN"] = Path.GetDirectoryName(
            Write($"{Root}/origin/index.json", File.ReadAllBytes(Needs.Sample("go-dl-all.json")))
        );
        Write(".go-version", version);
        var report = Run("goshim audit --json").Exits(findings == "" ? 0 : 1).Json[0];
        Assert.Equal(
            findings,
            string.Join(
                ", ",
                report["findings"].AsArray().Select(finding => $"{((string)finding["id"])[3..]} {finding["fixed_in"]}")
            )
        );
        Assert.Equal(supported, (bool)report["supported"]);
    }

    [Fact]
    public void Prereleases_open_ranges_withdrawn_entries_and_other_modules_are_each_understood()
    {
        Site.ServeVulnerabilities([
            Entry(
                "GO-1",
                "stdlib",
                """{"fixed":"1.24.0-rc.2"},{"introduced":"1.24.0-0"},{"introduced":"0"},{"fixed":"1.22.0-0"}"""
            ),
            Entry("GO-2", "toolchain", """{"introduced":"1.24.0-0"}"""),
            Entry("GO-3", "stdlib", """{"introduced":"0"}""").Replace("\"id\"", "\"withdrawn\":\"2026-01-01\",\"id\""),
            Entry("GO-4", "example.com/other", """{"introduced":"0"}"""),
        ]);
        Assert.Equal(
            [
                "go1.24rc1: 2 known vulnerabilities; 1.24 is supported",
                " GO-1 fixed in 1.24rc2 A flaw",
                " GO-2 no fix yet A flaw",
                " The oldest release with all those fixes is 1.24rc2.",
                "go1.22.0: no known vulnerabilities; 1.22 is supported",
                "go1.21.0: 1 known vulnerability; 1.21 is no longer supported (the oldest that is: 1.22)",
                " GO-1 fixed in 1.22.0 A flaw",
                " The oldest release with all those fixes is 1.22.0.",
            ],
            Run("goshim install 1.24rc1 1.22.0 1.21.0 >&2 && goshim audit --all | tr -s ' '").Lines[..^2]
        );
    }

    [Theory]
    [InlineData("<html>Sign in</html>")]
    [InlineData("[]")]
    public void A_database_that_is_not_one_is_an_error_and_not_a_clean_bill(string index)
    {
        Site.Files["/vulndb/index/modules.json"] = Encoding.UTF8.GetBytes(index);
        Run("goshim audit").Fails("`vulndb` setting");
    }
}
