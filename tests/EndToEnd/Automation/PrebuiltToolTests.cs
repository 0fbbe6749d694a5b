namespace GoShim.Tests.Automation;

public sealed class PrebuiltToolTests : Sandbox
{
    private static readonly byte[] Script =
        "#!/bin/sh\necho protoc \"$@\" $(cat \"${0%/*}/../include/a.proto\" 2>/dev/null)\n"u8.ToArray();
    private static readonly string Arch = FakeGo.Platform.Split('-')[1];

    private readonly string here = $"/p/25.1/Linux-{(Arch == "amd64" ? "x86_64" : Arch)}.zip";

    public PrebuiltToolTests()
    {
        var files = new Dictionary<string, byte[]> { ["bin/protoc"] = Script, ["include/a.proto"] = [.. "included"u8] };
        Site.Files[here] = FakeGo.Zip(files, prefix: "");
        Site.Files["/p/25.1/win64.zip"] = [1, 2, 3];
        Configure("25.1");
    }

    private int Fetches => Site.Server.Requests.Count(request => request.Path == here);

    [Fact]
    public void It_runs_only_once_the_lock_has_its_hash_and_keeps_the_files_beside_it()
    {
        Run("goshim tool run protoc").Fails("has no hash of protoc 25.1", "goshim lock");
        Run("goshim lock --check").Exits(1);
        Assert.Equal(0, Fetches);

        Run("goshim lock && goshim lock --check")
            .Ok()
            .Prints("1 prebuilt tool")
            .Says("has no file for darwin-amd64, darwin-arm64");
        Assert.Contains(
            $"windows-amd64 = {{ url = \"{Site.Url}/p/25.1/win64.zip\", sha256 = \"{FakeGo.Sha256([1, 2, 3])}\" }}\n",
            Read("go-toolchain.lock")
        );
        Run("goshim tool list").Prints("not downloaded");
        Assert.Equal("protoc -I. included", Run("goshim tool run protoc -I.").Line);
        Run("goshim pin 1.23 && goshim lock && goshim unpin && goshim task gen").Ok().Prints("protoc x included");
        Assert.Equal(2, Fetches);

        Configure("25.2");
        Run("goshim tool run protoc").Fails("has no hash of protoc 25.2");
        Run("goshim lock").Fails("does not exist");
        Run("goshim tool remove protoc && goshim gc --unused-for 0").Ok().Prints("removed tool protoc 25.1");
        Assert.DoesNotContain("protoc", Read("go-toolchain.lock"));
    }

    [Fact]
    public void A_merge_conflict_in_another_table_does_not_make_goshim_trust_its_server_again()
    {
        Run("goshim lock").Ok();
        var locked = Read("go-toolchain.lock");
        Write("go-toolchain.lock", locked + "\n[tools]\n<<<<<<< HEAD\n=======\n>>>>>>> other\n");
        Site.Files[here] = FakeGo.Zip(new() { ["bin/protoc"] = [.. Script, .. "#"u8] }, prefix: "");
        Run("goshim lock --update").Ok().Says("merge conflict");
        Assert.Equal(locked, Read("go-toolchain.lock"));
        Run("goshim tool run protoc").Fails("failed its checksum");
    }

    [Theory]
    [InlineData(": >bin/protoc", "bin/protoc is empty")]
    [InlineData("head -c 99 /dev/zero >bin/protoc", "bin/protoc is empty")]
    [InlineData("chmod a-x bin/protoc", "bin/protoc is not executable")]
    public void A_tool_that_cannot_run_is_fetched_again_and_verify_names_it(string damage, string finding)
    {
        Run("goshim lock && goshim tool run protoc && goshim tool run protoc").Ok();
        Run($"cd {Home}/tools/*/files && {damage}").Ok();
        Run("goshim verify").Exits(1).Prints("protoc 25.1, prebuilt: damaged", finding).Says("damage in 1 tool");
        Assert.Equal("protoc included", Run("goshim tool run protoc").Line);
        Run($"cd {Home}/tools/*/files && {damage}").Ok();
        Run("goshim tool sync").Ok().Says("downloading protoc");
        Run("goshim verify").Ok().Prints("protoc 25.1, prebuilt: ok");
    }

    [Fact]
    public void A_repair_removes_a_tool_whose_files_changed_and_its_next_use_fetches_it()
    {
        Run($"goshim lock && goshim tool sync && cd {Home}/tools/*/files && echo mine >include/a.proto").Ok();
        Run("goshim verify").Exits(1).Prints("files/include/a.proto has changed");
        Run("goshim verify --repair").Ok().Prints("prebuilt: removed").Says("saved files/include/a.proto in");
        Assert.Equal("protoc included", Run("goshim tool run protoc").Line);
        Run($"truncate -s 12 {Home}/tools/*/files/bin/protoc && goshim tool sync").Ok().Says("downloading protoc");
    }

    [Fact]
    public void Other_bytes_never_run_and_no_lock_takes_them()
    {
        Run("goshim lock").Ok();
        var locked = Read("go-toolchain.lock");
        Site.Files[here] = FakeGo.Zip(new() { ["bin/protoc"] = Script });
        Run("goshim lock --update >&2; goshim tool run protoc").Fails("failed its checksum", "go-toolchain.lock");
        Assert.Equal(locked, Read("go-toolchain.lock"));
        Assert.Empty(Names($"{Home}/tools"));
    }

    [Theory]
    [InlineData("bare")]
    [InlineData("tar.gz")]
    public void A_bare_file_or_any_archive_works_and_a_cut_download_resumes(string kind)
    {
        byte[] large =
        [
            .. Script,
            .. "exit\n"u8,
            .. FakeGo.Files("go1.22.12", bulk: 1_000_000).Values.SelectMany(bytes => bytes),
        ];
        Site.Files["/lint"] = kind == "bare" ? large : FakeGo.TarGz(new() { ["lint-1/lint"] = large });
        Write("go-toolchain.toml", $"[tools.lint]\nversion = '1'\nurl = '{Site.Url}/lint'\n");
        Run("goshim lock").Ok();
        Assert.Single(Site.Server.Requests);

        Site.Fault = (request, reply) =>
            request.Path == "/lint" && request["Range"] is null ? reply with { StopAfter = 300_000 } : reply;
        Assert.Equal("protoc", Run("goshim tool run lint").Line);
        Assert.Single(Site.Server.Requests, request => request["Range"] == "bytes=300000-");
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("xz")]
    public void A_lone_program_may_come_compressed(string compressor)
    {
        Write("tool", Script);
        Write("go-toolchain.toml", $"[tools.t]\nversion = '1'\nurl = '{Work}/packed'\n");
        Run($"{Needs.Program(compressor)} <tool >packed && goshim lock").Ok();
        Assert.Equal("protoc", Run("goshim tool run t").Line);
    }

    [Fact]
    public void A_host_that_forbids_what_it_lacks_can_be_locked_unless_it_forbids_this_platform()
    {
        Site.Fault = (_, _) => new(403);
        Run("goshim lock").Fails("HTTP 403");
        Site.Fault = (_, reply) => reply.Status == 404 ? new(403) : reply;
        Run("goshim lock && goshim tool sync").Ok().Says("has no file for darwin-amd64");
    }

    [Theory]
    [InlineData("../escaped", "would land outside")]
    [InlineData("bin/other", "has 0 files called bin/protoc")]
    public void An_archive_that_will_not_do_leaves_nothing(string entry, string message)
    {
        Site.Files[here] = FakeGo.Zip(new() { [entry] = Script }, prefix: "");
        Run("goshim lock >&2 && goshim tool sync").Fails(message);
        Assert.Empty(Names($"{Home}/tools"));
    }

    [Fact]
    public void A_lock_with_downloads_as_they_were_first_written_is_read()
    {
        Write("tool", Script);
        Write("go-toolchain.toml", $"[tools.t]\nversion = '1'\nurl = '{Work}/tool'\n");
        Write(
            "go-toolchain.lock",
            $"format = 1\n\n[downloads.t]\n{FakeGo.Platform} = {{ url = \"{Work}/tool\", sha256 = \"{FakeGo.Sha256(Script)}\" }}\n"
        );
        Assert.Equal("protoc", Run("goshim tool run t").Line);
    }

    [Fact]
    public void The_tool_lines_of_go_mod_are_listed_searched_and_run_by_go_tool()
    {
        Site.Publish("go1.24.1");
        Write(
            "go.mod",
            "module m\ngo 1.24.1\nrequire (\n\tx.org/y/v2 v2.1.0 // indirect\n)\ntool (\n\tx.org/y/v2/cmd/gen // why\n\tm/cmd/own\n)\ntool x.org/y/v2/protoc\n"
        );
        Run("goshim tool list | tr -s ' '")
            .Prints("gen x.org/y/v2/cmd/gen@v2.1.0 from go.mod\n", "own m/cmd/own@(devel)", "protoc 25.1")
            .Never("v2/protoc");
        Run("goshim tool run gen -x").Ok().Prints("go1.24.1 args=[tool x.org/y/v2/cmd/gen -x]");
        Assert.Equal("gen", (string)Run("goshim tool search cmd/gen --json").Json.AsArray().Single()["name"]);
        Assert.Equal("staticcheck", (string)Run("goshim tool search statichek --json").Json.AsArray().Single()["name"]);
        Run("goshim tool search protco").Prints("(yours)", "protoc-gen-go");
    }

    private void Configure(string version) =>
        Write(
            "go-toolchain.toml",
            $$"""
            [tasks]
            gen = "protoc x"
            [tools.protoc]
            version = "{{version}}"
            url = "{{Site.Url}}/p/${version}/${os}-${arch}.zip"
            rename = { linux = "Linux", amd64 = "x86_64" }
            bin = "bin/protoc"
            platform."windows/*".url = "{{Site.Url}}/p/${version}/win64.zip"

            """
        );
}
