namespace GoShim.Tests.Releases;

/// <summary>One commit, as each format of the manifest first built it. The packages are too large to keep, so their hashes stand for them.</summary>
[Trait("Runs", "Once")]
public sealed class FrozenReleaseTests : Sandbox
{
    private const string Manifest1 = """
        {
          "goshim_manifest": 1,
          "name": "frozen",
          "version": "1.0.0-nightly.1",
          "commit": "772d3c144ae582328869295104f3d76092f95c7b",
          "commit_date": "2026-01-01T00:00:00Z",
          "module": "",
          "goshim": "0.1.0",
          "toolchain": {
            "name": "go1.22.12",
            "platform": "linux-amd64",
            "sha256": "1e164709f19f070ec0d891f45aa2a6b6b5a46c7f107d3387c68b1da7bdadcd1d",
            "h1": null
          },
          "targets": [
            "linux/amd64"
          ],
          "files": [
            "frozen-1.0.0-nightly.1-linux-amd64.tar.gz",
            "frozen-1.0.0-nightly.1.tgz",
            "frozen-1.0.0.dev0+nightly.1-py3-none-manylinux_2_17_x86_64.musllinux_1_1_x86_64.whl",
            "frozen-linux-amd64",
            "frozen-linux-x64-1.0.0-nightly.1.tgz",
            "frozen_1.0.0~nightly.1_amd64.deb"
          ],
          "signature": null
        }

        """;

    private const string Hashes1 = """
        e42471736b7c22c6da4084012717dc6d2f25275e32d6b424fa14a7b081cbd533  frozen-1.0.0-nightly.1-linux-amd64.tar.gz
        c88ca8f43e336190155b356bc569c88d1d5df49ca78e6e4cb35b42f2741ae338  frozen-1.0.0-nightly.1.tgz
        a2277339e1a72c691af3551fbaa3c0d034b1f1e88783d68c98accbde49f2be52  frozen-1.0.0.dev0+nightly.1-py3-none-manylinux_2_17_x86_64.musllinux_1_1_x86_64.whl
        6228a035f9a9132b29cbd59a428ecafd86c18b49d7f58b53aae03fa1c36f1981  frozen-linux-amd64
        284305461cbfe6b76d491db33fa88f5f1ff4c4017aadbfaa12717447d4889f93  frozen-linux-x64-1.0.0-nightly.1.tgz
        930e3c05c3eb71d38a3faba24091a7211806c7949e3a7f8961a953826bd321dd  frozen_1.0.0~nightly.1_amd64.deb
        """;

    private const string Manifest2 = """
        {
          "goshim_manifest": 2,
          "name": "frozen",
          "version": "1.0.0-nightly.1",
          "commit": "772d3c144ae582328869295104f3d76092f95c7b",
          "commit_date": "2026-01-01T00:00:00Z",
          "module": "",
          "goshim": "0.2.0",
          "toolchain": {
            "name": "go1.22.12",
            "platform": "linux-amd64",
            "sha256": "1e164709f19f070ec0d891f45aa2a6b6b5a46c7f107d3387c68b1da7bdadcd1d",
            "h1": null
          },
          "targets": [
            "linux/amd64"
          ],
          "files": [
            "frozen-1.0.0-nightly.1-linux-amd64.tar.gz",
            "frozen-1.0.0-nightly.1.tgz",
            "frozen-1.0.0.dev1-py3-none-manylinux_2_17_x86_64.musllinux_1_1_x86_64.whl",
            "frozen-linux-amd64",
            "frozen-linux-x64-1.0.0-nightly.1.tgz",
            "frozen_1.0.0-nightly.1_amd64.deb"
          ],
          "signature": null,
          "checksums": "checksums.txt",
          "package_signatures": [],
          "tag": "v1.0.0-nightly.1",
          "snapshot": false,
          "remote": null
        }

        """;

    private const string Hashes2 = """
        de21576c6e38ab9cf4562f7f3a1f77e4f380e3edf1e9f1e9993eae9941e7c120  frozen-1.0.0-nightly.1-linux-amd64.tar.gz
        42c6b702719f711f5793f856852ad5c5b267d2881a23bbf2bba6d20ef15ac0b4  frozen-1.0.0-nightly.1.tgz
        2c722324fd39eea8ab5005476a4aa87b2733b441022d24cb57dcfc60edd97820  frozen-1.0.0.dev1-py3-none-manylinux_2_17_x86_64.musllinux_1_1_x86_64.whl
        e3f639762abb2b13d0f22d9c2a92b0f3a47534f97c018ebba581afa8cbdac351  frozen-linux-amd64
        75fd1768ab5b5ca1087dee5d2e352f5a54c30ae813b3b71b63bd27eb6e1ea0ef  frozen-linux-x64-1.0.0-nightly.1.tgz
        cfc3dd038298e1f311f4ded5d8965e739299457b3a0a5b256b5a78137fb54dfb  frozen_1.0.0-nightly.1_amd64.deb
        """;

    private const string Manifest3 = """
        {
          "goshim_manifest": 3,
          "name": "frozen",
          "version": "1.0.0-nightly.1",
          "commit": "772d3c144ae582328869295104f3d76092f95c7b",
          "commit_date": "2026-01-01T00:00:00Z",
          "module": "",
          "goshim": "0.3.0",
          "toolchain": {
            "name": "go1.22.12",
            "platform": null,
            "sha256": null,
            "h1": null
          },
          "targets": [
            "linux/amd64"
          ],
          "files": [
            "frozen-1.0.0-nightly.1-linux-amd64.tar.gz",
            "frozen-1.0.0-nightly.1.tgz",
            "frozen-1.0.0.dev1-py3-none-manylinux_2_17_x86_64.musllinux_1_1_x86_64.whl",
            "frozen-linux-amd64",
            "frozen-linux-x64-1.0.0-nightly.1.tgz",
            "frozen_1.0.0-nightly.1_amd64.deb"
          ],
          "signature": null,
          "checksums": "checksums.txt",
          "package_signatures": [],
          "tag": "v1.0.0-nightly.1",
          "snapshot": false,
          "remote": null
        }

        """;

    private const string Hashes3 = """
        de21576c6e38ab9cf4562f7f3a1f77e4f380e3edf1e9f1e9993eae9941e7c120  frozen-1.0.0-nightly.1-linux-amd64.tar.gz
        42c6b702719f711f5793f856852ad5c5b267d2881a23bbf2bba6d20ef15ac0b4  frozen-1.0.0-nightly.1.tgz
        2c722324fd39eea8ab5005476a4aa87b2733b441022d24cb57dcfc60edd97820  frozen-1.0.0.dev1-py3-none-manylinux_2_17_x86_64.musllinux_1_1_x86_64.whl
        e3f639762abb2b13d0f22d9c2a92b0f3a47534f97c018ebba581afa8cbdac351  frozen-linux-amd64
        75fd1768ab5b5ca1087dee5d2e352f5a54c30ae813b3b71b63bd27eb6e1ea0ef  frozen-linux-x64-1.0.0-nightly.1.tgz
        d1cb57e47a06613579cab6e2937e20d440955e8c115c566e761088d8188cef65  frozen_1.0.0-nightly.1_amd64.deb
        """;

    public FrozenReleaseTests()
    {
        LendToolchainWithReceipt(UseTestbed(), "go1.22.12");
        Write("go.mod", "module example.com/frozen\n\ngo 1.22.12\n");
        Write("main.go", "package main\n\nfunc main() { println(\"frozen\") }\n");
        Write("LICENSE", "terms\n");
        Write(
            "go-toolchain.toml",
            """
            [release]
            targets = ["linux/amd64"]
            formats = ["archive", "binary", "npm", "wheel", "deb"]
            homepage = "https://example.com"

            """
        );
        Env["GIT_AUTHOR_DATE"] = Env["GIT_COMMITTER_DATE"] = "2026-01-01T00:00:00Z";
        Run("git init -q && git add . && git -c user.name=t -c user.email=t@example.com commit -qm one").Ok();
    }

    [Theory]
    [InlineData(Manifest1, Hashes1)]
    [InlineData(Manifest2, Hashes2)]
    public void A_release_in_an_earlier_format_verifies_and_names_the_goshim_that_rebuilds_it(
        string manifest,
        string hashes
    )
    {
        WriteRelease(manifest, hashes);
        var key = Run(
            "goshim release keygen --key ../key >/dev/null && goshim release sign dist --version 1.0.0-nightly.1 --key ../key >&2 && cat dist/*.signers"
        ).Line;
        Run($"goshim release verify dist --public-key {key}").Ok();
        Run("goshim release verify dist --rebuild").Fails("rebuild it with goshim 0.5.0");
    }

    [Fact]
    public void A_release_in_format_3_rebuilds_to_the_same_bytes()
    {
        var files = WriteRelease(Manifest3, Hashes3);

        // The files here are empty, so each is reported, with the hash that the rebuild gave it.
        var problems = Run("goshim release verify dist --rebuild --json").Exits(1).Out;
        Assert.Equal(
            files.Select(file => $"{file[1]} is not reproduced: published {FakeGo.Sha256([])}, rebuilt {file[0]}"),
            System.Text.Json.Nodes.JsonNode.Parse(problems)["problems"].AsArray().Select(problem => (string)problem)
        );
        Run("goshim release build --version 1.0.1").Ok();
        Assert.DoesNotContain(Names(PathOf("dist")), name => name.Contains("nightly"));
    }

    /// <returns>The hash and the name of each package.</returns>
    private List<string[]> WriteRelease(string manifest, string hashes)
    {
        var files = hashes.Split('\n').Select(line => line.Split("  ")).ToList();
        Write("dist/manifest.json", manifest);
        files.ForEach(file => Write($"dist/{file[1]}", ""));
        Run("cd dist && (echo '# release: v1.0.0-nightly.1' && sha256sum frozen* manifest.json) >checksums.txt").Ok();
        return files;
    }
}
