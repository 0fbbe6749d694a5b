namespace GoShim.Tests.Releases;

/// <summary>`release build` with a real toolchain, checked by the programs that people consume each format with.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class ReleaseBuildTests : ReleaseSandbox
{
    [Fact]
    public void Git_ignores_the_release_unless_its_folder_has_other_files()
    {
        Configure($"targets = ['{Host}']");
        Run($"goshim release build --version 1.0.0 && git add -A && git diff --cached --quiet").Ok();
        Run("goshim release build --version 1.0.1 && goshim release verify dist --rebuild").Ok().Never(".gitignore");
        Write("out/notes.txt", "mine");
        Run("goshim release build --version 1.0.1 --out out && git status --short -uall").Ok().Prints("out/notes.txt");
    }

    [Fact]
    public void With_no_configuration_it_makes_archives_for_six_targets_and_a_manifest()
    {
        Run($"rm {Home}/toolchains/go1.22.12 && goshim release build").Ok();
        Assert.Equal(
            [
                ".gitignore",
                .. from os in new[] { "darwin", "linux", "windows" }
                from arch in new[] { "amd64", "arm64" }
                select $"app-2.1.0-rc.1-{os}-{arch}{(os == "windows" ? ".zip" : ".tar.gz")}",
                "checksums.txt",
                "manifest.json",
            ],
            Names(PathOf("dist"))
        );
        Assert.Equal(
            "2.1.0-rc.1 2026-01-01T18:04:05Z []",
            Run($"cd dist && sha256sum --quiet -c checksums.txt && tar xzf *{FakeGo.Platform}.tar.gz && ./app").Line
        );
        Run($"{Needs.Program("unzip")} -t dist/*windows-arm64.zip").Ok().Prints("app.exe");
        var manifest = Run("cat dist/manifest.json").Json;
        Assert.Equal(Run("git rev-parse HEAD").Line, (string)manifest["commit"]);
        Assert.Equal(
            ("go1.22.12", Read($"{Needs.Testbed().Folder}/www/dl/{FakeSite.FileName("go1.22.12")}.sha256")),
            ((string)manifest["toolchain"]["name"], (string)manifest["toolchain"]["sha256"])
        );
    }

    [Fact]
    public void Every_format_is_reproducible_and_works_with_its_real_consumer()
    {
        Borrow("node", "npm", "gpg", "dpkg-deb");
        Write("docs/read me.txt", "Words\n");
        Configure(
            $$"""
            targets = ["{{Host}}", "windows/*", "!*/386", "!*/arm*"]
            formats = ["archive", "binary", "npm", "wheel", "deb", "rpm", "homebrew", "scoop"]
            repository = "https://github.com/o/app"
            files = ["docs"]
            sign-command = "gpg --batch --armor --detach-sign --output ${signature} ${artifact}"
            """
        );
        var key = Run($"goshim release keygen --key {Root}/key").Line;
        Env["GNUPGHOME"] = Directory
            .CreateDirectory($"{Root}/gpg", Core.Files.AtomicFile.Private | UnixFileMode.UserExecute)
            .FullName;
        Run("gpg --batch --passphrase '' --quick-generate-key test@localhost ed25519").Ok();
        Run($"goshim release build --version 2.1.0-rc.1 --key {Root}/key --out '{Root}/out one'").Ok();
        Run(
                $"""
                umask 077 && git clone -q . {Root}/elsewhere && cd {Root}/elsewhere && git config core.autocrlf true && echo "* text eol=crlf" >.git/info/attributes &&
                TZ=Asia/Kolkata GOFLAGS=-gcflags=-N GOAMD64=v3 CGO_ENABLED=1 TMPDIR={Root} goshim release build --version 2.1.0-rc.1 && cmp dist/checksums.txt '{Root}/out one/checksums.txt'
                """
            )
            .Ok();
        Run($"goshim release verify '{Root}/out one' --public-key {key} --rebuild")
            .Ok()
            .Prints("a rebuild gives the same bytes");

        Folder = $"{Root}/out one";
        Run(
                "sha256sum -c checksums.txt && gpg --verify checksums.txt.asc checksums.txt; ok=$?; gpgconf --kill all; exit $ok"
            )
            .Ok();
        Run($"npm install --offline --no-audit --no-update-notifier --prefix {Root}/npm ./app-2*.tgz ./app-linux*.tgz")
            .Ok();
        Run(
                $"{Needs.Program("python3")} -m venv {Root}/venv && {Root}/venv/bin/pip install --no-index --disable-pip-version-check --find-links . app==2.1.0rc1"
            )
            .Ok();
        Run(
                $"dpkg-deb --field *.deb Version && dpkg-deb --extract *.deb {Root}/deb && cat {Root}/deb/usr/share/doc/app/docs/*"
            )
            .Silent()
            .Prints("2.1.0~rc.1\nWords");
        var rpm = $"{Needs.Program("rpm")} --dbpath {Root}/rpmdb";
        Run($"{rpm} --checksig *.rpm && {rpm} -qp --qf '%{{VERSION}} %{{URL}}' app-2.1.0-rc.1-1.*.rpm")
            .Silent()
            .Prints("digests OK", "2.1.0~rc.1 https://github.com/o/app");
        RunWithOwnMounts(
                $"{rpm} --root {Root}/rpm --force-debian --install *.rpm; {rpm} --root {Root}/rpm --verify app; cat {Root}/rpm/usr/share/doc/app/docs/*"
            )
            .Ok()
            .Prints("Words");
        Run($"{Needs.Program("ruby")} -c app.rb && {Needs.Program("twine")} check --strict *.whl && ls *.deb")
            .Ok()
            .Never("~");
        foreach (
            var program in new[]
            {
                $"./app-{FakeGo.Platform}",
                $"{Root}/npm/node_modules/.bin/app",
                $"{Root}/venv/bin/app",
                $"{Root}/deb/usr/bin/app",
                $"{Root}/rpm/usr/bin/app",
            }
        )
            Run($"{program} 'a b' '' '$x'").Exits(3).Prints("[\"a b\" \"\" \"$x\"]");
        Run("tar xzOf app-2*.tgz package/package.json").Ok().Never("scripts");

        var altered = $"app-{FakeGo.Platform}";
        Run($"echo >>{altered} && sed -i '/  {altered}$/d' checksums.txt && sha256sum {altered} >>checksums.txt").Ok();
        Run($"cd {Work} && goshim release verify '{Folder}' --rebuild")
            .Fails($"app-{FakeGo.Platform} is not reproduced");
    }

    [Fact]
    public void It_builds_HEAD_after_the_before_tasks_with_its_options_and_without_the_key()
    {
        Write("cmd/other/main.go", "//go:build special\n" + Program);
        Configure(
            $$"""
            name = "renamed"
            main = "./cmd/other"
            tags = ["special"]
            ldflags = "-X main.version=${version}/${commit}"
            formats = ["binary"]
            before = ["check"]
            env = { GOFLAGS = "-toolexec={{WriteProgram(
                $"{Root}/spy",
                $"env >>{Root}/seen; exec \"$@\""
            )}}", "linux/*" = { ONLY = "linux" }, "plan9/*" = { ONLY = "plan9" } }
            publish.http.token-env = "MY_TOKEN"
            [tasks]
            check = "sh -c 'env >>{{Root}}/seen; test ! -e untracked && git diff --quiet HEAD'"
            """
        );
        Env["GOSHIM_SIGNING_KEY"] =
            Env["GITHUB_TOKEN"] =
            Env["MY_TOKEN"] =
            Env["MS_GO_NOSYSTEMCRYPTO"] =
                new string('7', 64);
        Write("untracked", "");
        Run($"goshim release build --target {Host}").Fails("HEAD has no version tag");
        Write("cmd/other/main.go", "not Go");
        Run($"goshim release build --version 1.0.0 --target {Host}").Fails("cmd/other/main.go is not committed");

        Run($"goshim release build --snapshot --target {Host}").Ok();
        var head = Run("git rev-parse HEAD").Line;
        Run($"dist/renamed-{FakeGo.Platform}").Ok().Prints($"0.0.0-snapshot.g{head[..7]}/{head} ");
        Assert.True(Exists("dist/checksums.txt.sig"));
        Run($"cat {Root}/seen").Prints("ONLY=linux").Never("ONLY=plan9");
        Run($"cat {Root}/seen").Never("7777777");
    }

    [Fact]
    public void A_failure_names_its_cause_and_leaves_the_earlier_output_and_other_files_as_they_were()
    {
        Write(".gitignore", "dist\n");
        Write("dist/checksums.txt.asc", "made by the user");
        Run($"goshim release build --version 1.0.0 --target {Host}").Ok();
        var (before, build) = (Snapshot(PathOf("dist")), $"goshim release build --version 1.0.1 --target {Host}");

        Run("goshim release build --target linux/amd46")
            .Fails("has no target \"linux/amd46\"", "did you mean `linux/amd64`?");
        Configure("sign-command = 'false ${artifact}'");
        Run(build).Fails("the signer false failed with exit code 1");
        Run($"GOSHIM_TOOLCHAIN=1.23.5 {build}").Fails("a release is built with what its commit selects");
        Configure("before = 'bad'\n[tasks]\nbad = ['rm main.go', 'git diff --quiet']");
        Run(build).Fails("the task bad failed");
        Write("broken_windows.go", "package main\nvar _ int = \"\"\n");
        Configure("");
        Run($"{build} --target windows/amd64").Fails("the build for windows/amd64 failed", "broken_windows.go:2");
        Assert.Equal(before, Snapshot(PathOf("dist")));

        Run(build).Ok();
        Assert.Equal(
            [$"app-1.0.1-{FakeGo.Platform}.tar.gz", "checksums.txt", "checksums.txt.asc", "manifest.json"],
            Names(PathOf("dist"))
        );
        Write($"{Root}/theirs/checksums.txt", "not goshim's");
        Run($"{build} --out {Root}/theirs").Fails("is not a file that goshim wrote");
        Assert.Equal(["checksums.txt"], Names($"{Root}/theirs"));
    }
}
