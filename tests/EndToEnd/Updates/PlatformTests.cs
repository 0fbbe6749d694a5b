using System.Text;

namespace GoShim.Tests.Updates;

/// <summary>Machines that lack something, or have another C library.</summary>
[Trait("Runs", "Once")]
public sealed class PlatformTests : UpdateSandbox
{
    private static string Installer => $"sh {Quote(Checkout.Root)}/install/install.sh --no-modify-path";

    [Fact]
    public void Doctor_names_the_package_when_libssl_is_missing()
    {
        const string Hide =
            "for file in /usr/lib/*/libssl.so.* /usr/lib*/libssl.so.*; do [ ! -e $file ] || mount --bind /dev/null $file; done";
        RunWithOwnMounts($"{Hide}; GOSHIM_OFFLINE=on goshim doctor")
            .Exits(1)
            .Prints("PROBLEM  libssl:", "apt-get install libssl3");
    }

    [Theory]
    [InlineData("s/GLIBC_2.17/GLIBC_2.99/", "glibc is too old")]
    [InlineData("s/libc.so.6/libx.so.6/", "a library is missing")]
    [InlineData("s/ld-linux/ld-other/", "the loader that it names is missing")]
    [InlineData(@"1s/^\(.\{18\}\)./\1\x2b/", "built for another processor")]
    public void The_installer_names_why_the_file_cannot_start(string change, string cause)
    {
        Run($"LC_ALL=C sed '{change}' {NativeBinary.Path} >changed").Ok();
        Publish("2.0.0", File.ReadAllBytes(PathOf("changed")));
        Run(Installer).Fails("goshim cannot start", cause);
        Assert.False(Exists($"{Home}/bin"));
    }

    [Fact]
    public void The_installer_names_a_home_that_is_mounted_noexec()
    {
        Publish("2.0.0");
        RunWithOwnMounts($"mkdir -p {Home}; mount -t tmpfs -o noexec none {Home}; {Installer}").Fails("mounted noexec");
    }

    [Fact]
    public void Every_script_knows_musl_by_the_shells_loader()
    {
        Borrow("pwsh", "node");
        // The installers also run `goshim config set`.
        static string ProgramFor(string libc) => $"#!/bin/sh\n[ \"$1\" = config ] || echo for {libc}\n";
        Write($"{Root}/releases/download/v2.0.0/{Asset}-musl", ProgramFor("musl"));
        var release = Publish("2.0.0", Encoding.UTF8.GetBytes(ProgramFor("glibc")));
        Run(
                $"mkdir .git && goshim wrapper --version 2.0.0 && goshim release package {release} --name goshim --version 2.0.0 --format npm"
            )
            .Ok();
        Run(
                $"for p in {release}/*.tgz; do to=node_modules/$(basename $p -2.0.0.tgz); mkdir -p $to; tar xzf $p --strip-components=1 -C $to; done"
            )
            .Ok();
        var hashes = string.Concat(
            File.ReadLines($"{release}/checksums.txt").Skip(1).Select(line => $" {line[66..]}={line[..64]} ")
        );
        Write(
            "install.ps1",
            Read($"{Checkout.Root}/install/install.ps1").Replace("@VERSION@", "2.0.0").Replace("@HASHES@", hashes)
        );

        var all =
            $"./gow build; pwsh ./gow.ps1 build; {Installer}; pwsh install.ps1; node node_modules/goshim/bin/goshim.js";
        Assert.Equal(Enumerable.Repeat("for glibc", 5), Run(all).Lines);
        Run("cp /bin/sh sh && echo /lib/ld-musl-x86_64.so.1 >>sh").Ok();
        Assert.Equal(Enumerable.Repeat("for musl", 5), RunWithOwnMounts($"mount --bind sh /bin/sh; {all}").Lines);
    }

    [Fact]
    public void With_an_OpenSSL_from_before_3_the_installer_checks_the_signature_by_Node()
    {
        Borrow("node");
        WriteProgram($"{Bin}/openssl", "echo 'Usage: pkeyutl [options]' >&2");
        Publish("2.0.0");
        Run($"GOSHIM_UPDATE_KEYS=$(goshim release keygen --key ../other.key) {Installer}")
            .Fails("matches no trusted key");
        Run(Installer).Ok();
    }

    [Fact]
    public void Git_Bash_on_arm64_Windows_takes_the_arm64_file()
    {
        WriteProgram($"{Bin}/uname", "[ $1 = -s ] && echo MINGW64_NT-10.0-26100-ARM64 || echo x86_64");
        Publish("2.0.0");
        Run($"OS=Windows_NT {Installer}").Fails("has no goshim-windows-arm64.exe");
    }

    [Fact]
    public void The_check_of_imports_fails_on_a_bare_name()
    {
        Needs.Program("nm");
        var check = $"gcc -c a.c && {Quote(Checkout.Root)}/scripts/cross/check-imports.sh a.o";
        Write("a.c", "int __nativemodule_a__Module__libsodium, __nativemodule_a__Module___usr_lib_libproc_dylib;");
        Run(check).Silent();
        Write("a.c", Read("a.c") + "int __nativemodule_a__Module__libc_2048;");
        Run(check).Exits(1).Says("looks for libc by a bare name");
    }

    [Fact]
    public void Without_GNUs_tools_the_acceptance_cases_run_and_the_tests_that_need_a_sandbox_are_skipped()
    {
        WriteProgram($"{Root}/other/env", "echo 'env: unrecognized option' >&2; exit 1");
        // The binary is being tested by this very run, so the inner run must not publish it again.
        Env["DOTNET_HOST_PATH"] = WriteProgram(
            $"{Root}/other/dotnet-host",
            $"[ $1 = publish ] || exec {Quote(Needs.Program("dotnet"))} \"$@\""
        );
        var tests = $"{Env["DOTNET_HOST_PATH"]} {Quote(typeof(PlatformTests).Assembly.Location)} -noColor";
        Run(
                $"PATH={Root}/other:$PATH {tests} -displayName '*LazyInstall*' -displayName '*Git_Bash*' -preEnumerateTheories"
            )
            .Ok()
            .Prints("needs Linux with GNU's tools", "Total: 2, Errors: 0, Failed: 0, Skipped: 1");
    }

    [Fact]
    public void The_release_build_fails_if_the_floor_of_glibc_rises()
    {
        Needs.Program("readelf");
        Run($"LC_ALL=C sed 's/GLIBC_2.17/GLIBC_2.99/' {NativeBinary.Path} >newer").Ok();
        Run($"{Quote(Checkout.Root)}/scripts/cross/check-glibc.sh newer").Exits(1).Says("needs glibc 2.99");
    }
}
