namespace GoShim.Tests.Automation;

/// <summary>The lock file's commit for a tool from git, which prints what its last commit wrote.</summary>
[Trait("Runs", "Once")]
public sealed class GitToolTests : Sandbox
{
    public GitToolTests()
    {
        Needs.Program("git");
        Write($"{User}/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
        Run($"git init -q -b main {Root}/source").Ok();
    }

    [Fact]
    public void A_branch_is_locked_to_its_commit_until_the_tool_is_upgraded()
    {
        var first = Commit("one");
        Configure("main");
        Run("GOSHIM_LOCKED=on goshim tool run gen").Fails("has no commit for the tool gen", "goshim lock");
        Run("goshim lock --check").Fails("has no commit for the tool gen");
        Run("goshim lock && goshim lock --check").Silent().Prints("1 git commit");
        Assert.EndsWith(
            $"format = 2\n\n[git]\ngen = {{ git = \"../source\", ref = \"main\", commit = \"{first}\" }}\n",
            Read("go-toolchain.lock")
        );

        var second = Commit("two");
        Run("goshim lock --update && goshim tool upgrade --dry-run").Ok().Prints($"from {first} to {second}");
        Assert.Equal("one", Run("GOSHIM_LOCKED=on goshim tool run gen").Line);
        Run("goshim tool list").Ok().Never("not built");
        Run("goshim tool upgrade gen").Ok();
        Assert.Equal("two", Run("goshim tool run gen").Silent().Line);
        Run("goshim tool upgrade").Ok().Prints("up to date");
        Run("goshim tool remove gen").Ok();
        Assert.DoesNotContain("gen", Read("go-toolchain.lock"));
    }

    [Fact]
    public void A_tag_that_has_moved_is_not_followed()
    {
        Commit("one");
        Git("tag -a -m v1 v1");
        Configure("v1");
        Run("goshim lock").Ok();
        Commit("two");
        Git("tag -f v1");
        Run("goshim lock --update && goshim tool upgrade").Ok().Says("change its `ref` yourself");
        Assert.Equal("one", Run("goshim tool run gen").Line);
    }

    [Fact]
    public void A_branch_that_is_named_after_a_lost_commit_does_not_stand_in_for_it()
    {
        var lost = Commit("one");
        Configure("main");
        Run($"goshim lock && rm -rf {Root}/source && git init -q -b main {Root}/source").Ok();
        Commit("two");
        Git($"branch {lost}");
        Run("goshim tool run gen").Fails("cannot check out");
    }

    [Fact]
    public void A_short_hash_is_locked_in_full_and_a_wrong_ref_is_an_error()
    {
        var commit = Commit("one");
        Configure(commit[..8]);
        Run("goshim lock").Ok();
        Assert.Contains(commit, Read("go-toolchain.lock"));
        Configure("absent");
        Run("goshim lock").Fails("has no branch, tag or commit \"absent\"");
    }

    private void Configure(string reference) =>
        Write("go-toolchain.toml", $"[tools.gen]\ngit = '../source'\nref = '{reference}'\nbuild = 'chmod +x gen'\n");

    private string Git(string words) => Run($"git -C {Root}/source {words}").Line;

    private string Commit(string word)
    {
        Write($"{Root}/source/gen", $"#!/bin/sh\necho {word}\n");
        Git("add gen");
        Git($"commit -qm {word}");
        return Git("rev-parse HEAD");
    }
}
