namespace GoShim.Tests.Updates;

[Trait("Runs", "Once")]
public sealed class SigningTests : Sandbox
{
    public SigningTests()
    {
        Write("dist/b", "second");
        Write("dist/a", "first");
    }

    [Fact]
    public void A_key_is_private_never_printed_and_never_overwritten()
    {
        var made = Run("umask 0 && goshim release keygen --key my.key").Ok();
        var pem = Read("my.key");
        made.Never(pem.Split('\n')[1]);
        Assert.Equal(Core.Files.AtomicFile.Private, File.GetUnixFileMode(PathOf("my.key")));
        Run("goshim release keygen --key my.key").Fails("never overwritten");
        Assert.Equal(pem, Read("my.key"));
        Run("GOSHIM_SIGNING_KEY=almost-a-secret goshim release sign dist --version 1.0.0")
            .Fails("does not hold an Ed25519 private key")
            .Never("almost");
        Run("cp my.key dist && goshim release sign dist --version 1.0.0 --key my.key").Fails("would be published");
    }

    [Theory]
    [InlineData("goshim task spy")]
    [InlineData("goshim each -- sh spy.sh")]
    [InlineData("goshim run 1.22 -- sh spy.sh")]
    [InlineData("goshim run 1.22,1.23 -- sh spy.sh")]
    [InlineData("go eval env")]
    public void No_program_that_goshim_starts_gets_the_key(string command)
    {
        Write("go.mod", "module m\ngo 1.22\n");
        Write("spy.sh", "env; if readlink /proc/$PPID/exe | grep -q goshim; then cat /proc/$PPID/environ; fi\n");
        Write("go-toolchain.toml", "[tasks]\nspy = 'sh spy.sh'\n");
        // The first launches are saved, and the fast path must not repeat them with the key.
        Run($"{command} && {command}").Ok();
        Env["GOSHIM_SIGNING_KEY"] = new string('7', 64);
        Run($"{command} && {command} && {command}").Ok().Prints("HOME=").Never("7777777");
    }

    [Fact]
    public void A_task_that_signs_is_told_why_it_has_no_key()
    {
        Write("go-toolchain.toml", "[tasks]\nrelease = 'goshim release build'\n");
        Env["GOSHIM_SIGNING_KEY"] = new string('7', 64);
        Run("goshim task release").Exits(1).Says("does not pass it to a task", "--key FILE");
    }

    [Theory]
    [InlineData("checksums.txt", "release sign dist --version 1.0.0 --key release.key")]
    [InlineData("checksums.txt.sig", "release sign dist --version 1.0.0 --key release.key")]
    [InlineData("app-1.0.0.tgz", "release package dist --name app --version 1.0.0 --format npm")]
    public void A_file_of_the_users_is_not_overwritten_and_goshims_own_is(string name, string command)
    {
        Write("dist/app-linux-amd64", "one");
        Write($"dist/{name}", "mine");
        Run("goshim release keygen").Ok();
        var before = Snapshot(PathOf("dist"));
        Run($"goshim {command}").Fails($"{name} is not a file that goshim wrote");
        Assert.Equal(before, Snapshot(PathOf("dist")));
        Run($"rm dist/{name} && goshim {command} && echo >>dist/app-linux-amd64 && goshim {command}").Ok();
    }

    [Fact]
    public void Verify_finds_what_was_altered_removed_or_added()
    {
        var key = Run("goshim release keygen").Line;
        Run(
                $"goshim release sign dist --version 1.0.0 --key release.key && goshim release verify dist --public-key {key} && cd dist && sha256sum -c checksums.txt"
            )
            .Silent();
        Assert.Equal(
            $"# release: v1.0.0\n{FakeGo.Sha256("first"u8.ToArray())}  a\n{FakeGo.Sha256("second"u8.ToArray())}  b\n",
            Read("dist/checksums.txt")
        );
        Run($"echo >>dist/a && mv dist/b dist/checksums.txt-c && goshim release verify dist --public-key {key}")
            .Fails("a was altered", "b is missing", "checksums.txt-c is not listed");
    }

    [Fact]
    public void Signatures_and_keys_pass_between_goshim_and_openssl_both_ways()
    {
        Needs.Program("openssl");
        Run("goshim release keygen && goshim release sign dist --version 1.0.0 --key release.key").Ok();
        Write("ours.sig", Convert.FromHexString(Read("dist/checksums.txt.sig").Trim()));
        Run(
                "openssl pkey -in release.key -pubout -out ours.pub && openssl pkeyutl -verify -pubin -inkey ours.pub -rawin -in dist/checksums.txt -sigfile ours.sig"
            )
            .Ok();

        Run(
                "openssl genpkey -algorithm ed25519 -out theirs.key && openssl pkey -in theirs.key -pubout -outform DER -out theirs.der && openssl pkeyutl -sign -inkey theirs.key -rawin -in dist/checksums.txt -out theirs.sig"
            )
            .Ok();
        var (key, signature) = (
            Convert.ToHexStringLower(File.ReadAllBytes(PathOf("theirs.der"))[^32..]),
            Convert.ToHexStringLower(File.ReadAllBytes(PathOf("theirs.sig")))
        );
        Write("dist/checksums.txt.sig", signature);
        Run($"goshim release verify dist --public-key {key}").Ok();

        var seed = Convert.FromBase64String(Read("theirs.key").Split('\n')[1])[^32..];
        Write("raw.key", seed);
        foreach (
            var command in new[]
            {
                "goshim $SIGN --key theirs.key",
                "goshim $SIGN --key raw.key",
                $"GOSHIM_SIGNING_KEY={Convert.ToHexString(seed)} goshim $SIGN",
                $"GOSHIM_SIGNING_KEY={Convert.ToBase64String(seed)} goshim $SIGN",
            }
        )
            Assert.Equal(
                signature,
                Run(
                    $"SIGN='release sign dist --version 1.0.0'; rm dist/checksums.txt.sig; {command} >&2 && cat dist/checksums.txt.sig"
                ).Line
            );
    }
}
