namespace GoShim.Tests.Releases;

/// <summary>`release notes` and `release bump`.</summary>
[Trait("Runs", "Once")]
public sealed class HistoryTests : Sandbox
{
    public HistoryTests()
    {
        Needs.Program("git");
        Write($"{User}/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
        Write("go.mod", "module example.com/app\ngo 1.22\n");
        Write("go-toolchain.toml", "[release]\nnotes-exclude = ['docs:*', '*typo*']\n");
        Run("git init -q && git add . && git commit -qm first").Ok();
    }

    [Theory]
    [InlineData("example.com/app/v2")]
    [InlineData("gopkg.in/app.v2")]
    public void A_tag_whose_major_version_is_not_the_modules_is_refused(string path)
    {
        Run($"git tag v1.4.0 && sed -i '1s|.*|module {path}|' go.mod && git commit -qam two").Ok();
        Run("goshim release bump minor").Fails("Go would reject the tag v1.5.0", "goshim release bump major");
        Assert.Equal("v2.0.0", Run("goshim release bump major").Never("warning").Line);
    }

    [Fact]
    public void Notes_group_the_commits_since_the_last_final_release()
    {
        Run("git tag v1.0.0").Ok();
        Commit("fix(parser): take tabs", "docs: more", "Tidy up: all of it", "feat: add x");
        Run("git tag v1.1.0-rc.1").Ok();
        Commit("refactor!: drop y", "Fix a Typo");
        Assert.Equal("### Breaking changes\n\n- refactor!: drop y\n", Notes(""));
        Run("git tag v1.1.0").Ok();
        Assert.Equal(
            "### Breaking changes\n\n- refactor!: drop y\n\n### Features\n\n- feat: add x\n\n### Fixes\n\n- fix(parser): take tabs\n\n### Other changes\n\n- Tidy up: all of it\n",
            Notes("")
        );
        Assert.Equal("### Changes\n\n- first\n", Notes("--version 1.0.0"));
    }

    [Theory]
    [InlineData("## [1.1.0] - 2026-01-02", "## [1.0.0]")]
    [InlineData("# v1.1.0", "# v1.0.0")]
    [InlineData("## [1.1.0](https://x.test/compare/v1.0.0...v1.1.0) (2026-01-02)", "### [1.0.1](https://x.test)")]
    [InlineData("## Version 1.1.0:", "## Older")]
    public void Notes_are_the_versions_section_of_the_changelog_if_it_has_one(string heading, string next)
    {
        const string Section = "### Added\n- x\n```sh\n# no heading\n```\n### Upgrading from 1.0.0\n- y\n";
        Write(
            "CHANGELOG.md",
            $"# Changes\n## Unreleased\n- soon\n## 1.1.0-rc.1\n- early\n{heading}\n\n{Section}\n{next}\n- old\n".ReplaceLineEndings(
                "\r\n"
            )
        );
        Run("git add . && git commit -qm log").Ok();
        Assert.Equal("- soon\n", Notes(""));
        Assert.Equal(Section, Notes("--version 1.1.0"));
        Assert.Contains("- log", Notes("--version 1.2.0"));
    }

    [Theory]
    [InlineData(null, "patch", "v0.0.1")]
    [InlineData("v1.9.3", "minor", "v1.10.0")]
    [InlineData("0.9.3", "major", "1.0.0")]
    [InlineData("v1.2.0-rc.1", "patch", "v1.2.0")]
    [InlineData("v1.2.0-rc.1", "minor", "v1.2.0")]
    [InlineData("v1.2.1-rc.1", "minor", "v1.3.0")]
    public void Bump_makes_the_next_annotated_tag(string last, string part, string next)
    {
        Run(last is null ? "true" : $"git tag {last}").Ok();
        Commit("more");
        Assert.Equal(next, Run($"goshim release bump {part} --dry-run").Silent().Line);
        Assert.Equal(next, Run($"goshim release bump {part}").Line);
        Assert.Equal("tag", Run($"git cat-file -t {next}").Line);
        Run($"goshim release bump {part}").Fails($"HEAD is {next} already");
    }

    [Fact]
    public void Bump_wants_a_clean_tree_follows_its_own_branch_and_pushes_nothing()
    {
        Run(
                $"git tag v1.0.0 && git branch old && git clone -q --bare . {Root}/remote && git remote add origin {Root}/remote"
            )
            .Ok();
        Commit("more");
        Run("goshim release bump major").Ok().Prints("v2.0.0").Says("end its path in go.mod with /v2");
        Run("git checkout -q old && echo >>go.mod && goshim release bump patch").Fails("go.mod is not committed");
        Assert.Equal("v1.0.1", Run("git commit -qam fix && goshim release bump patch").Line);
        Assert.Equal("v1.0.0", Run($"git -C {Root}/remote tag").Line);
    }

    [Fact]
    public void A_module_with_tags_of_its_own_takes_no_notice_of_the_tops()
    {
        Write("sub/go.mod", "module example.com/app/sub\ngo 1.22\n");
        Run("git add . && git commit -qm sub && git tag sub/v0.3.0").Ok();
        Commit("more");
        Assert.Equal("sub/v0.3.1", Run("git tag v1.4.0 && cd sub && goshim release bump patch").Line);
    }

    private void Commit(params string[] subjects) =>
        Run(string.Join(" && ", subjects.Select(subject => $"git commit -q --allow-empty -m {Quote(subject)}"))).Ok();

    private string Notes(string options) =>
        Run($"goshim release notes {options} | sed 's/ ([0-9a-f]*)$//'").Silent().Out;
}
