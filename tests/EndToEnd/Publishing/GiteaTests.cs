namespace GoShim.Tests.Publishing;

/// <summary>What only a real forge shows: its git history, its queue, and its registries.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class GiteaTests : PublishSandbox
{
    private readonly RealGitea gitea;
    private readonly string repository;

    public GiteaTests(RealGitea gitea)
    {
        this.gitea = gitea;
        repository = gitea.NewRepository();
        gitea.LogIn(this);
        Run($"git remote add origin {repository}").Ok();
        Configure("[release.publish.gitea]");
    }

    private int ReleaseCount => gitea.Call(repository, "/releases").AsArray().Count;

    [Fact]
    public void The_plan_says_what_to_push_and_refuses_a_tag_at_another_commit()
    {
        const string Push = "git push origin HEAD v1.2.0";
        Run("git push -q origin HEAD && git commit -q --allow-empty -m second && git tag -a -m notes v1.2.0").Ok();
        Make("1.2.0");
        Run($"{Publish} --dry-run").Fails("does not have the commit", Push);
        Run($"git push -q origin HEAD && {Publish}").Fails("could make an unfinished release public", Push);
        Run($"{Push} && {Publish} --dry-run").Ok();

        Run("git commit -q --allow-empty -m third && git tag -f v1.2.0 && git push -q origin HEAD").Ok();
        Run(Publish).Fails($"was built from {Head[..7]}", "nothing was sent");
        Assert.Equal(0, ReleaseCount);
    }

    [Fact]
    public void Right_after_a_first_push_it_waits_and_the_draft_stays_a_draft_until_it_is_whole()
    {
        using var relay = new GiteaRelay(gitea, repository);
        Configure($"[release.publish.gitea]\nrepository = '{relay.Repository}'");
        Make("1.2.0");
        var wasDraft = false;
        relay.Fault = (request, answer) =>
        {
            if (request.Method != "PATCH")
                return answer();
            // Long enough for Gitea's queue to reach a tag that it had not reached before.
            Thread.Sleep(TimeSpan.FromSeconds(2));
            wasDraft = (bool)relay.Releases.Single()["draft"];
            return answer();
        };
        Run($"git tag v1.2.0 && git push -q origin HEAD v1.2.0 && GITEA_HOST={relay.Server.Url} {Publish}").Ok();
        Assert.True(wasDraft);
        AssertPublished(relay);
    }

    [Fact]
    public void Without_a_local_tag_Gitea_makes_it_and_an_ssh_remote_leads_to_GITEA_HOST()
    {
        var path = new Uri(repository).AbsolutePath;
        Run($"git push -q origin HEAD && git remote set-url origin ssh://git@127.0.0.1:2222{path}.git").Ok();
        Make("1.2.0");
        Run($"GITEA_HOST={gitea.Url} {Publish}").Ok().Prints($"{repository}/releases/tag/v1.2.0");
        Assert.Equal(Head, (string)gitea.Call(repository, "/tags/v1.2.0")["commit"]["sha"]);
    }

    [Fact]
    public void The_remotes_own_token_serves_its_taps_and_its_generic_registry()
    {
        var tap = gitea.NewRepository();
        var files = $"{gitea.Url}/api/packages/{RealGitea.Owner}/generic/app/${{version}}/${{file}}";
        Run($"git push -q origin HEAD && git push -q {tap} HEAD && rm {User}/.netrc").Ok();
        const string Token = "token-env = 'GITEA_TOKEN'";
        Configure(
            $"[release.publish.http]\nurl = '{files}'\n{Token}\n"
                + $"[release.publish.homebrew]\nrepository = '{tap}'\n{Token}\n"
                + $"[release.publish.scoop]\nrepository = '{tap}'\n{Token}"
        );
        Make("1.2.0", $"--format homebrew --format scoop --download-url '{files}'");
        Run(Publish).Ok().Never(gitea.Token);
        Run($"git clone -q {tap} ../tap && ls ../tap/Formula/app.rb ../tap/bucket/app.json").Ok();

        Run($"git remote set-url origin https://git.example.org/o/app && {Publish}").Fails("`token-env` may not name");
    }
}
