namespace GoShim.Tests.Releases;

/// <summary>What Go, rpm, lintian and Gitea make of a release.</summary>
[Trait("Runs", "Once")]
public sealed class PackageHabitTests : ReleaseSandbox
{
    [Fact]
    public void Offline_a_program_is_stamped_with_its_tag_and_not_with_a_cached_pseudo_version()
    {
        var testbed = Needs.Testbed();
        var go = testbed.NewestOf("1.26");
        LendToolchainWithReceipt(testbed, go);
        Write("go.mod", $"module example.com/app/v2\n\ngo {go[2..]}\n");
        Write("main.go", "package main\n\nfunc main() {}\n");
        Configure($"targets = ['{Host}']\nformats = ['binary']");
        Run(
                $"go build -trimpath -o {Root}/early && git tag v2.2.0 && GOEXPERIMENT=simd GOPROXY=off goshim release build"
            )
            .Ok()
            .Says("GOEXPERIMENT is set", "[release.env]");
        Run("go version -m dist/app-*").Prints("example.com/app/v2\tv2.2.0\t");
    }

    [Fact]
    public void An_rpm_leaves_no_folder_and_lintian_finds_no_error_in_a_deb()
    {
        Write("LICENSE", "Copyright 2026 The app's authors\n\nDo as you like.\n");
        Write("docs/guide.txt", "guide\n");
        Configure(
            $"targets = ['{Host}']\nformats = ['deb', 'rpm']\nfiles = ['LICENSE', 'docs/*']\ndescription = 'prints its version'\nmaintainer = 'Releases <releases@example.org>'"
        );
        Run("goshim release build --version 2.1.0").Ok();
        var rpm = $"{Needs.Program("rpm")} --dbpath /db --root {Root}/rpm";
        Run($"{rpm} --force-debian --install dist/*.rpm && {rpm} --verify app && {rpm} --force-debian --erase app")
            .Ok();
        Assert.Empty(Names($"{Root}/rpm/usr/share/doc"));
        Run($"{Needs.Program("lintian")} --allow-root dist/*.deb").Ok().Never("E: ");
    }

    [Fact]
    public void A_slash_in_a_tag_is_escaped_for_Gitea()
    {
        Run("mkdir sub && git mv main.go sub && echo 'module example.com/app/sub\ngo 1.22.12' >sub/go.mod").Ok();
        Write(
            "sub/go-toolchain.toml",
            $"[release]\ntargets = ['{Host}']\nformats = ['binary', 'homebrew']\n[release.publish.gitea]\nrepository = 'https://git.example/o/app'\n"
        );
        Run($"{Commit} && git tag sub/v1.0.0 && cd sub && goshim release build && cat dist/sub.rb")
            .Ok()
            .Prints("/releases/download/sub%2Fv1.0.0/");
    }
}
