using System.Text.RegularExpressions;
using GoShim.Tests.Publishing;

namespace GoShim.Tests.Updates;

/// <summary>goshim's own releases on a real Gitea, and a project that a real act tests, builds and publishes with them.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class GiteaHostingTests(NativeReleases releases, RealGitea gitea) : PublishSandbox
{
    private const string First = NativeReleases.First;
    private const string Second = NativeReleases.Second;
    private string url;

    private string Installed => $"{Home}/bin/goshim";

    [Fact]
    public void From_a_first_release_of_goshim_to_a_program_that_npm_and_uv_install()
    {
        var repository = gitea.NewRepository();
        url = $"{repository}/releases";
        gitea.LogIn(this);
        Folder = SourceClone.Make(this);
        Run($"git remote set-url origin {repository}").Ok();
        Env["GOSHIM_SIGNING_KEY"] = releases.PrivateKey;

        Release(First);
        var firstCommit = Head;
        Run($"git worktree add -q --detach {Root}/action").Ok();
        Run($"curl -fsSL {url}/download/latest/install.sh | sh && {Installed} --version")
            .Ok()
            .Prints($"goshim {First}");
        Release(Second);
        Run($"curl -fsSL {url}/download/latest/config.schema.json | cmp - schemas/config.schema.json").Ok();
        Run($"{Installed} selfupdate && {Installed} --version").Ok().Prints($"goshim {Second}");
        Run($"{Installed} selfupdate --rollback && {Installed} --version").Ok().Prints($"goshim {First}");
        Env["GOSHIM_SIGNING_KEY"] = null;

        TheOtherInstallersFindTheLatest();
        TheActionInstallsTheGoshimOfItsCommit(firstCommit);
        TheGeneratedWorkflowPublishes();
    }

    /// <summary>The commands of docs/updates.md. A shared build takes the place of the `binary` step.</summary>
    private void Release(string version)
    {
        var arguments = $"{version} {url} {releases.PublicKey} dist";
        Run($"rm -rf dist && {ReleaseWorkflow.CommitAndTag(version)} && git push -q origin HEAD v{version}").Ok();
        Run($"scripts/build-release.sh check {arguments}").Ok();
        releases.CopyBuildOutput(this, version, url);
        Run($"scripts/build-release.sh finish {arguments}").Ok();
        Run("dist/goshim-linux-amd64 release publish dist --to gitea").Ok();
    }

    private void TheOtherInstallersFindTheLatest()
    {
        Borrow("pwsh");
        string InstallInto(string home, string command) =>
            Run($"export GOSHIM_HOME={Root}/{home}; {command} >&2 && $GOSHIM_HOME/bin/goshim --version").Line;
        var fromSource =
            $"GOSHIM_UPDATE_URL={url} GOSHIM_UPDATE_KEYS={releases.PublicKey} sh install/install.sh --no-modify-path";
        Assert.Contains(Second, InstallInto("by-sh", fromSource));
        Assert.Contains(
            Second,
            InstallInto("by-pwsh", $"pwsh -NoProfile -Command 'irm {url}/download/latest/install.ps1 | iex'")
        );

        Folder = Work;
        Run($"{Installed} wrapper --version {Second} && ./gow goshim --version").Ok().Prints($"goshim {Second}");
    }

    private void TheActionInstallsTheGoshimOfItsCommit(string commit)
    {
        // actions/cache is in no package registry, and act fetches it even where it is not to run.
        var cache = Regex.Match(Read($"{Root}/action/action.yml"), @"actions/cache@\w+").Value;
        Write($"{Root}/cache/action.yml", "runs: { using: composite, steps: [] }\n");
        string Step(string inputs) =>
            $"      - uses: o/goshim@{commit}\n        with: {{ url: '{url}', cache: false{inputs} }}\n"
            + "      - run: echo \"$(goshim --version) with $(go version)\"\n";
        Write(
            ".github/workflows/action.yml",
            "on: push\njobs:\n  test:\n    runs-on: ubuntu-latest\n    steps:\n" + Step("") + Step(", version: latest")
        );
        var job = this.RunAct(
            $"--local-repository o/goshim@{commit}={Root}/action --local-repository {cache}={Root}/cache"
        );
        Assert.Matches(
            $"(?s)goshim {First} .* with go version go1.23.5.*goshim {Second} .* with go version",
            job.Ok().Out
        );
    }

    private void TheGeneratedWorkflowPublishes()
    {
        var repository = gitea.NewRepository();
        var packages = $"{gitea.Url}/api/packages/{RealGitea.Owner}";
        var testbed = UseTestbed();
        LendToolchainWithReceipt(testbed, "go1.22.12");
        Borrow("node", "npm", "uv");
        Run($"rm {Bin}/go {Bin}/gofmt {Bin}/goshim").Ok();
        Folder = Directory.CreateDirectory($"{Root}/hello").FullName;
        Write("go.mod", "module example.org/hello\n\ngo 1.22.12\n");
        Write("main.go", "package main\n\nvar version string\n\nfunc main() { println(\"hello\", version) }\n");
        Write(
            "go-toolchain.toml",
            $"""
            [release]
            targets = ['{FakeGo.Platform.Replace('-', '/')}']
            formats = ['archive', 'npm', 'wheel']
            [release.publish.gitea]
            [release.publish.npm]
            registry = '{packages}/npm/'
            [release.publish.pypi]
            url = '{packages}/pypi'

            """
        );
        Run($"git init -q && git remote add origin {repository} && {Installed} init --ci github").Ok();
        Run("git add -A && git commit -qm 'feat: hello' && git tag v1.0.0").Ok();
        Run("git push -q origin HEAD v1.0.0").Ok();

        Write($"{User}/.npmrc", $"{packages["http:".Length..]}/npm/:_authToken={gitea.Token}\n");
        Env["NO_PROXY"] = "127.0.0.1";
        Env["UV_PUBLISH_USERNAME"] = RealGitea.Owner;
        Env["UV_PUBLISH_PASSWORD"] = gitea.Token;
        Env["GITEA_TOKEN"] = null;
        var push = Write($"{Root}/push.json", """{"ref":"refs/tags/v1.0.0"}""");
        this.RunAct($"--eventpath {push} --secret GITEA_TOKEN={gitea.Token}").Ok().Prints("task vet test", "sent");

        Folder = Root;
        Run($"curl -fsSL {repository}/releases/download/latest/checksums.txt").Ok().Prints("# release: v1.0.0");
        Run($"npm install --silent --no-audit --registry {packages}/npm/ --prefix by-npm hello").Ok();
        Run("by-npm/node_modules/.bin/hello").Ok().Says("hello 1.0.0");
        Run($"uv tool run --no-config --no-python-downloads --default-index {packages}/pypi/simple hello")
            .Ok()
            .Says("hello 1.0.0");
    }
}
