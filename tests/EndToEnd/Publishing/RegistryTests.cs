namespace GoShim.Tests.Publishing;

/// <summary>With the real npm, twine, git, verdaccio and nginx.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class RegistryTests : PublishSandbox
{
    [Fact]
    public void Npm_gets_the_launcher_last_under_the_right_tag_and_a_failure_is_finished_later()
    {
        Borrow("node", "npm");
        Env["NO_PROXY"] = "127.0.0.1";
        // By default npm waits over a minute before it gives up on a closed port.
        Env["npm_config_fetch_retries"] = "0";
        var url = $"http://127.0.0.1:{FreePort()}";
        Write(
            $"{Root}/v.yaml",
            "storage: ./storage\nauth: { htpasswd: { file: ./users } }\nuplinks: {}\npackages: { '**': { access: $all, publish: $authenticated } }\nlog: { type: stdout, level: error }\n"
        );
        WhileServing(
            $"node {Needs.NpmFile("verdaccio/bin/verdaccio")} --config {Root}/v.yaml --listen {url}",
            url,
            () =>
            {
                Configure($"[release.publish.npm]\nregistry = '{url}'");
                Make("2.0.0", "--format npm --repository git@github.com:o/app.git");
                Write(".npmrc", "registry=http://127.0.0.1:1/\n");
                Run(Publish).Fails("npm is not logged in");
                var login = Run(
                    $$"""curl -fsS -X PUT -H Content-Type:application/json -d '{"name":"me","password":"secret-enough"}' {{url}}/-/user/org.couchdb.user:me"""
                ).Json;
                Write($"{User}/.npmrc", $"{url["http:".Length..]}/:_authToken={login["token"]}\n");

                var npm = Read($"{Bin}/npm").Split('\n')[1];
                WriteProgram(
                    $"{Bin}/npm",
                    $"case \"$*\" in *publish*/app-2.0.0.tgz*) [ -e {Root}/mended ] || exit 1 ;; esac\n{npm}"
                );
                Run(Publish).Fails("npm failed with exit code 1 while publishing app@2.0.0");
                Assert.Equal(
                    ["present", "present", "sent"],
                    Run($"touch {Root}/mended && {Publish} --json").Json.AsArray().Select(row => (string)row["state"])
                );
                Make("2.0.0", "--format npm", saying: "other");
                Run(Publish).Fails("with different content");

                foreach (var version in new[] { "2.1.0-rc.1", "2.0.1-rc.1", "1.9.1" })
                {
                    Make(version, "--format npm");
                    Run($"export npm_config_json=true; {Publish} && {Publish}").Ok().Prints("present");
                }
                var package = Run($"curl -fsS {url}/app").Json;
                Assert.Equal(
                    ["backport 1.9.1", "latest 2.0.0", "next 2.1.0-rc.1"],
                    package["dist-tags"].AsObject().Select(tag => $"{tag.Key} {tag.Value}").Order()
                );
                Assert.Equal(
                    "git+https://github.com/o/app.git",
                    (string)package["versions"]["2.0.0"]["repository"]["url"]
                );
                Assert.Null(package["versions"]["2.0.0"]["license"]);
                Run(
                        $"cd {Root} && npm install --silent --no-audit --registry {url} --prefix user app && user/node_modules/.bin/app"
                    )
                    .Ok()
                    .Prints("hello 2.0.0");

                // In npm, a scope's own registry outranks --registry.
                var npmrc = Read($"{User}/.npmrc");
                Write($"{User}/.npmrc", $"{npmrc}@acme:registry=http://127.0.0.1:1/\nfetch-retries=0\n");
                MakeScoped("3.0.0");
                Run(Publish).Ok();
                Write(
                    $"{User}/.npmrc",
                    $"{npmrc}@acme:registry={url}/\nregistry=http://127.0.0.1:1/\nfetch-retries=0\n"
                );
                Configure("[release.publish.npm]");
                MakeScoped("3.1.0");
                Run(Publish).Ok().Prints($"{url}/@acme/app/");
                Assert.Equal(2, Run($"curl -fsS {url}/@acme%2Fapp").Json["versions"].AsObject().Count);
            }
        );
    }

    [Fact]
    public void Twine_uploads_each_wheel_once_and_PyPIs_token_stays_with_PyPI()
    {
        Borrow("twine");
        using var pypi = new FakePyPi();
        Configure($"[release.publish.pypi]\nurl = '{pypi.Server.Url}/legacy/'");
        Make("1.2.0-nightly.7", "--format wheel");
        Run("twine check --strict dist/*-1.2.0.dev7-*.whl").Ok();
        Run(Publish).Fails("there is no login");
        Run($"TWINE_PASSWORD=ours TWINE_REPOSITORY_URL=http://127.0.0.1:1/ {Publish}")
            .Fails("which only a project's file names");
        Assert.DoesNotContain(pypi.Server.Requests, request => request["Authorization"] is not null);
        Run($"TWINE_PASSWORD=pypi-secret {Publish}").Fails("PyPI's token is not sent to").Never("pypi-secret");

        Env["TWINE_PASSWORD"] = FakeService.Token;
        pypi.Fault = (request, answer) => request.Method == "POST" && pypi.Uploads.Count == 1 ? new(400) : answer();
        Run(Publish).Fails("twine failed");
        pypi.Fault = null;
        Run($"TWINE_PASSWORD= UV_PUBLISH_TOKEN={FakeService.Token} {Publish}")
            .Ok()
            .Prints("present", "sent")
            .Never(FakeService.Token);
        AssertPublished(pypi, name => name.EndsWith(".whl", StringComparison.Ordinal));
        Make("1.2.0-nightly.7", "--format wheel", saying: "other");
        Run(Publish).Fails("with different content");
    }

    [Fact]
    public void Nginx_takes_a_netrc_login_and_is_never_made_to_overwrite()
    {
        var port = FreePort();
        Write($"{Root}/users", "me:{PLAIN}hunter2\n");
        var temporary = string.Concat(
            new[] { "client_body", "proxy", "fastcgi", "uwsgi", "scgi" }.Select(kind =>
                $"{kind}_temp_path {Temp}/{kind};"
            )
        );
        Write(
            $"{Root}/nginx.conf",
            $$"""
            daemon off; master_process off; pid {{Root}}/nginx.pid; user {{Environment.UserName}}; events {}
            http { access_log off; {{temporary}} server { listen 127.0.0.1:{{port}}; root {{Root}}/www; location / {
              dav_methods PUT; create_full_put_path on; limit_except GET { auth_basic x; auth_basic_user_file {{Root}}/users; } } } }
            """
        );
        WhileServing(
            $"{Needs.Program("nginx")} -e {Root}/nginx.log -c {Root}/nginx.conf",
            $"http://127.0.0.1:{port}",
            () =>
            {
                Configure($"[release.publish.http]\nurl = 'http://127.0.0.1:{port}/${{name}}/${{tag}}/${{file}}'");
                Make("1.2.0");
                Run($"{Publish} --dry-run").Fails("HTTP 401");
                Write($"{User}/.netrc", "machine 127.0.0.1 login me password hunter2\n");
                Run($"{Publish} && diff -r dist {Root}/www/app/v1.2.0 && cp -r dist first").Ok();
                Make("1.2.0", saying: "other");
                Run(Publish).Fails("with different content");
                Run($"diff -r first {Root}/www/app/v1.2.0").Ok();
            }
        );
    }

    [Fact]
    public void A_tap_and_a_bucket_are_committed_once_the_downloads_exist_and_never_go_back()
    {
        using var github = Use("github");
        const string Options =
            """--format homebrew --format scoop --repository https://github.com/o/app --description 'say "#{exit 3}" \'""";
        Run($"git init -q --bare {Root}/tap").Ok();
        Configure(
            $"[release.publish.github]\n[release.publish.homebrew]\nrepository = '{Root}/tap'\n[release.publish.scoop]\nrepository = '{Root}/tap'\nbranch = 'bucket'"
        );
        Run($"git push -q {Root}/tap HEAD HEAD:refs/heads/bucket").Ok();
        Make("2.0.0", Options);
        Run($"{Publish} --to homebrew").Fails("cannot be downloaded (HTTP 404)");
        Run(Publish).Ok();
        Run(Publish).Silent();

        foreach (var version in new[] { "2.1.0-rc.1", "1.9.1" })
        {
            Make(version, Options);
            Run(Publish)
                .Ok()
                .Prints("skipped", version == "1.9.1" ? "it has a higher version" : "it takes no prereleases");
        }
        Assert.Equal("2", Run($"git -C {Root}/tap rev-list --count HEAD").Line);
        var scoop = Run($"git -C {Root}/tap show bucket:bucket/app.json").Json;
        Assert.Equal(
            "https://github.com/o/app/releases/download/v2.0.0/app-windows-amd64.exe#/app.exe",
            (string)scoop["architecture"]["64bit"]["url"]
        );

        // Homebrew cannot run here, so its words are played by a class that prints them.
        Write(
            "brew.rb",
            "class Formula; def self.method_missing(word, *values); puts \"#{word} #{values.join}\"; yield if block_given? && word != :test; end; def self.test; end; end\n"
        );
        Run($"git -C {Root}/tap show HEAD:Formula/app.rb | cat brew.rb - | {Needs.Program("ruby")} -w")
            .Silent()
            .Prints(
                "desc say \"#{exit 3}\" \\\n",
                "version 2.0.0",
                $"url https://github.com/o/app/releases/download/v2.0.0/app-{FakeGo.Platform}\n"
            );
    }

    [Fact]
    public void One_branch_may_be_tap_and_bucket_and_a_formula_without_a_version_line_never_goes_back()
    {
        using var github = Use("github");
        const string Options = "--format homebrew --format scoop --repository https://github.com/o/app";
        Write("Formula/app.rb", "class App < Formula\n  url \"https://127.0.0.1/app/archive/v2.0.0.tar.gz\"\nend\n");
        Run($"git add Formula && git commit -qm formula && git clone -q --bare . {Root}/tap").Ok();
        Configure(
            $"[release.publish.github]\n[release.publish.homebrew]\nrepository = '{Root}/tap'\n[release.publish.scoop]\nrepository = '{Root}/tap'"
        );
        Make("1.1.0", Options);
        Run($"{Publish} | tr -s ' '").Prints("skipped homebrew", "sent scoop");
        Make("2.1.0", Options);
        Run($"{Publish} | tr -s ' '").Prints("sent homebrew", "sent scoop");
    }

    [Fact]
    public void A_command_runs_once_for_each_file_with_whole_words()
    {
        Configure("[release.publish.command]\nrun = './send ${artifact} \"far away/${version}/${file}\"'");
        WriteProgram(
            "send",
            "[ \"$(basename \"$1\")\" != \"$FAIL\" ] && echo \"$2\" >>log && install -D \"$1\" \"$2\""
        );
        Make("1.2.0");
        Run($"FAIL=checksums.txt {Publish}").Fails("send failed with exit code 1 while sending checksums.txt");
        Run($"{Publish} && diff -r dist 'far away/1.2.0'").Ok();
        Assert.Equal(DistNames.Length, File.ReadLines(PathOf("log")).Count());
        Run($"rm -r 'far away' && {Publish}").Ok().Says("--resend");
        Run($"{Publish} --resend && diff -r dist 'far away/1.2.0'").Ok();
        Make("1.2.0", saying: "other");
        Run(Publish).Fails("with different content");
    }

    /// <summary>A release of the one package @acme/app.</summary>
    private void MakeScoped(string version)
    {
        Write("package/package.json", $$"""{"name":"@acme/app","version":"{{version}}"}""");
        Run("rm -rf dist && mkdir dist && tar czf dist/app.tgz package").Ok();
        Run($"goshim release sign dist --version {version} --key {Root}/key").Ok();
    }

    private void WhileServing(string command, string url, Action test)
    {
        var server = Start($"exec {command}");
        try
        {
            Running.Until(() => server.HasExited || Run($"curl -s {url}").ExitCode == 0, "the server");
            Assert.False(server.HasExited, server.ErrSoFar);
            test();
        }
        finally
        {
            server.Signal(9);
        }
    }
}
