using GoShim.Tests.Publishing;

namespace GoShim.Tests.Updates;

/// <summary>goshim's own first two releases, by the very commands of the workflows, against a fake GitHub.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class RehearsalTests(NativeReleases releases) : PublishSandbox
{
    private const string Url = NativeReleases.Url;
    private const string First = NativeReleases.First;
    private const string Second = NativeReleases.Second;

    [Fact]
    public void From_a_new_key_to_a_selfupdate()
    {
        Folder = SourceClone.Make(this);
        Write($"{User}/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
        Run("git remote remove origin").Ok();
        using var github = (FakeGitHub)Use("github");
        github.IsImmutable = true;
        Env["URL"] = Url;
        Env["SSL_CERT_FILE"] = Env["CURL_CA_BUNDLE"] = $"{Root}/ca.pem";
        var key = Run($"goshim release pubkey --key {Write($"{Root}/release-key", releases.PrivateKey)}").Line;
        var otherKey = Run($"goshim release keygen --key {Root}/other").Line;

        Env["GITHUB_REF_NAME"] = $"v{First}";
        Env["KEYS"] = "";
        Step("check").Exits(1).Says("GOSHIM_UPDATE_KEYS");
        Env["KEYS"] = key;
        Step("check").Exits(1).Says("so the action at this commit would install that");
        Run(ReleaseWorkflow.CommitAndTag(First)).Ok();
        Step("check").Exits(1).Says("GOSHIM_SIGNING_KEY is not set");
        Env["GOSHIM_SIGNING_KEY"] = Read($"{Root}/other");
        Step("check").Exits(1).Says("GOSHIM_UPDATE_KEYS lacks");

        Env["GOSHIM_SIGNING_KEY"] = releases.PrivateKey;
        Release(First, github);
        var installed = $"{Home}/bin/goshim";
        Run($"curl -fsSL {Url}/latest/download/install.sh | sh && {installed} --version")
            .Ok()
            .Prints($"goshim {First}");
        Run(ReleaseWorkflow.CommitAndTag(Second)).Ok();
        Release(Second, github);
        Run($"{installed} selfupdate && {installed} --version").Ok().Prints($"goshim {Second}");

        // The action finds its own releases by its folder, whatever action it is used in.
        var job = new Runner(this);
        job.RunAction($"v{First}", "GITHUB_SERVER_URL=https://github.com GITHUB_ACTION_REPOSITORY=outer/action").Ok();
        job.Step("goshim --version").Prints($"goshim {First}");

        (Env["KEYS"], Env["GOSHIM_SIGNING_KEY"]) = (otherKey, Read($"{Root}/other"));
        Step("check").Exits(1).Says("nobody could update");
        Step("finish").Exits(1).Says("could never update");
    }

    private void Release(string version, FakeGitHub github)
    {
        var tag = $"v{version}";
        Env["GITHUB_REF_NAME"] = tag;
        Run("rm -rf dist").Ok();
        github.Tags[tag] = Head;
        Step("check").Ok();
        // The publish job merges what the build jobs made: the real file, and one that plays another platform's.
        releases.CopyBuildOutput(this, version, Url);
        Run("cp dist/goshim-linux-amd64 dist/goshim-windows-arm64.exe").Ok();
        Write("dist/notices-windows-arm64.txt", "only there\n");
        Step("finish").Ok();
        Assert.Matches("(?s)libsodium.*only there", Read("dist/THIRD-PARTY-NOTICES.txt"));
        Step("release publish").Ok();
    }

    private Result Step(string words) => Run(ReleaseWorkflow.Command(words));
}
