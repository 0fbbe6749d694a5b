using System.Text.RegularExpressions;
using GoShim.Tests.Publishing;

namespace GoShim.Tests.Updates;

/// <summary>goshim's own first two releases, by the very commands of the workflows, against a stand-in for GitHub.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class RehearsalTests(NativeReleases releases) : PublishSandbox, IClassFixture<NativeReleases>
{
    private const string Url = "https://github.com/o/app/releases";

    [Fact]
    public void From_a_new_key_to_a_selfupdate()
    {
        Folder = releases.Clone;
        Write($"{User}/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
        Run("git remote remove origin").Ok();
        using var github = (FakeForge)Use("github");
        github.IsImmutable = true;
        NativeReleases.AllowBuilding(this);
        (Env["URL"], Env["GOSHIM_RELEASE_LINKER"]) = (Url, "system");
        Env["SSL_CERT_FILE"] = Env["CURL_CA_BUNDLE"] = $"{Root}/ca.pem";
        var key = Run($"goshim release pubkey --key {Root}/key").Line;
        var otherKey = Run($"goshim release keygen --key {Root}/other").Line;

        Env["GITHUB_REF_NAME"] = "v0.3.0";
        Env["KEYS"] = "";
        Step("check").Exits(1).Says("GOSHIM_UPDATE_KEYS");
        Env["KEYS"] = key;
        Step("check").Exits(1).Says("GOSHIM_SIGNING_KEY is not set");
        Env["GOSHIM_SIGNING_KEY"] = Read($"{Root}/other");
        Step("check").Exits(1).Says("GOSHIM_UPDATE_KEYS lacks");

        Env["GOSHIM_SIGNING_KEY"] = Read($"{Root}/key");
        Release("v0.3.0", github);
        var installed = $"{Home}/bin/goshim";
        Run($"curl -fsSL {Url}/latest/download/install.sh | sh && {installed} --version").Ok().Prints("goshim 0.3.0");
        Release("v0.3.1", github);
        Run($"{installed} selfupdate && {installed} --version").Ok().Prints("goshim 0.3.1");

        // The action finds its own releases by its folder, whatever action it is used in.
        var job = new Runner(this);
        job.RunAction("v0.3.0", "GITHUB_SERVER_URL=https://github.com GITHUB_ACTION_REPOSITORY=outer/action").Ok();
        job.Step("goshim --version").Prints("goshim 0.3.0");

        (Env["KEYS"], Env["GOSHIM_SIGNING_KEY"]) = (otherKey, Read($"{Root}/other"));
        Step("check").Exits(1).Says("nobody could update");
        Step("finish").Exits(1).Says("could never update");
    }

    private void Release(string tag, FakeForge github)
    {
        Env["GITHUB_REF_NAME"] = Env["VERSION"] = tag;
        Run($"rm -rf dist && git commit -q --allow-empty -m 'fix: {tag}' && git tag {tag}").Ok();
        github.Tags.Add(tag);
        Step("check").Ok();
        Step("binary").Ok();
        // Another platform's artifact, merged into the same folder.
        Run(
                "cp dist/goshim-linux-amd64 dist/goshim-windows-arm64.exe && echo only there >dist/notices-windows-arm64.txt"
            )
            .Ok();
        Step("finish").Ok();
        Assert.Matches("(?s)libsodium.*only there", Read("dist/THIRD-PARTY-NOTICES.txt"));
        Step("release publish").Ok();
    }

    /// <summary>Runs the one command of the workflows that has these words.</summary>
    private Result Step(string words)
    {
        var workflows = Read(".github/workflows/release.yml") + Read(".github/workflows/platforms.yml");
        var command = Assert.Single(Regex.Matches(workflows, $"- run: (.* {words} .*)")).Groups[1].Value;
        return Run(Regex.Replace(command, @"\$\{\{ matrix\.\w+ }}", ""));
    }
}
