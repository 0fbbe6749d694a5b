namespace GoShim.Tests.Releases;

/// <summary>What is signed and sent, and that it holds no private key.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class ReleaseOutputTests : ReleaseSandbox
{
    private const string Destination = "formats = ['binary']\npublish.command.run = 'true ${artifact}'";

    public ReleaseOutputTests() => Run($"goshim release keygen --key {Root}/key").Ok();

    private static string Build => $"goshim release build --version 2.1.0 --target {Host}";

    private string Sign => $"goshim release sign dist --key {Root}/key --version";

    [Fact]
    public void Only_the_files_and_the_version_of_the_build_are_signed()
    {
        Configure(Destination);
        Run($"{Build} && cp -r dist built").Ok();
        void Refused(string change, string version, string reason)
        {
            Run($"rm -r dist && cp -r built dist && {change}").Ok();
            var before = Snapshot(PathOf("dist"));
            Run($"{Sign} {version}").Fails(reason, "goshim release build");
            Assert.Equal(before, Snapshot(PathOf("dist")));
        }
        Refused($"echo >>dist/app-{FakeGo.Platform}", "2.1.0", "was altered");
        Refused("touch dist/extra", "2.1.0", "extra is not listed");
        Refused("rm dist/checksums.txt", "2.1.0", "has lost the checksums");
        Refused("rm dist/manifest.json", "2.1.0", "manifest.json is missing");
        Refused("sed -i 1s/2.1.0/3.0.0/ dist/checksums.txt", "3.0.0", "manifest.json of 2.1.0");
        Refused("true", "3.0.0", "holds a build of 2.1.0");
        Run($"{Sign} 2.1.0 && cmp dist/checksums.txt built/checksums.txt").Ok();
    }

    [Fact]
    public void Only_this_builds_signatures_are_sent_and_the_users_files_stay()
    {
        var signer = WriteProgram($"{Root}/signer", "echo new >$1.minisig; echo new >$1.bundle");
        Run($"mv {signer} {Root}/minisign").Ok();
        Configure($"sign-command = '{Root}/minisign ${{artifact}}'\n{Destination}");
        Run(Build).Ok();
        Write("dist/checksums.txt.asc", "of the last release");
        Write("dist/checksums.txt.notes", "mine");
        Run($"{Build} --key {Root}/key").Ok().Never(".goshim-written");

        var sent = Run("goshim release publish --dry-run --json")
            .Says("does not send them: checksums.txt.asc", "checksums.txt.notes");
        Assert.Equal(
            [
                $"app-{FakeGo.Platform}",
                "manifest.json",
                "checksums.txt",
                "checksums.txt.bundle",
                "checksums.txt.minisig",
                "checksums.txt.sig",
                "checksums.txt.signers",
            ],
            sent.Json.AsArray().Select(row => (string)row["what"])
        );
        Assert.Equal("mine", Read("dist/checksums.txt.notes"));

        Write("dist/checksums.txt.pem", "mine");
        Run("rm dist/.goshim-written dist/*.bundle && goshim release publish --dry-run")
            .Ok()
            .Prints(".minisig")
            .Says("does not send them: checksums.txt.asc, checksums.txt.pem");
        Run(Build).Ok();
        Assert.Equal("mine", Read("dist/checksums.txt.pem"));
    }

    [Fact]
    public void Another_release_than_HEADs_is_published_only_if_its_folder_is_named()
    {
        Configure(Destination);
        Run($"{Build} && touch more && {Commit} && git tag v2.2.0").Ok();
        Run("goshim release publish").Fails("holds v2.1.0, but HEAD is tagged v2.2.0", "name its folder");
        Run("goshim release publish dist").Ok();
    }

    [Fact]
    public void A_build_of_some_of_the_listed_targets_is_not_published()
    {
        Configure($"targets = ['{Host}', 'plan9/*']\n{Destination}");
        Run($"{Build} && goshim release verify dist --rebuild").Ok();
        Run("goshim release publish dist").Fails("only some of the project's targets", "without --target");
    }

    [Fact]
    public void A_key_that_keygen_writes_in_a_repository_is_ignored_or_not_written()
    {
        Run("mkdir sub && goshim release keygen && goshim release keygen --key 'sub/my [1].key'").Ok().Never("warning");
        Assert.Equal("", Run("git add -A && git status --porcelain").Line);
        Write(".gitignore", "!kept.key\n");
        Run("goshim release keygen --key kept.key").Fails("git would commit", "outside the repository");
        Assert.False(Exists("kept.key"));
    }

    [Fact]
    public void A_private_key_is_neither_packed_nor_embedded()
    {
        Run($"{{ echo '# the release key'; cat {Root}/key; }} >release.key").Ok();
        Configure("files = ['*']");
        Run(Build).Fails("release.key holds a private key");

        Write(
            "key.go",
            "package main\n\nimport _ \"embed\"\n\n//go:embed release.key\nvar key string\n\nfunc init() { println(key) }\n"
        );
        Configure("");
        Run($"{Build} --key {Root}/key").Fails("embeds the signing key");
        Assert.False(Exists("dist"));
    }

    [Fact]
    public void A_before_task_finds_no_secret_in_its_own_environment_or_in_goshims()
    {
        Write(
            "spy.sh",
            $"env >{Root}/seen; tr '\\0' '\\n' </proc/$PPID/environ >>{Root}/seen; echo >>{Root}/seen; readlink /proc/$PPID/exe >>{Root}/seen\n"
        );
        Configure("before = 'spy'\n[tasks]\nspy = 'sh spy.sh'");
        Env["GOSHIM_SIGNING_KEY"] = Env["GITHUB_TOKEN"] = new string('7', 64);
        Run(Build).Ok();
        Run($"cat {Root}/seen").Prints("HOME=", NativeBinary.Path).Never("7777777");
        Assert.True(Exists("dist/checksums.txt.sig"));
    }
}
