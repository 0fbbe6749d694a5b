using GoShim.Core.OwnReleases;

namespace GoShim.Tests.Updates;

/// <summary>Every way of getting goshim, with real native builds. Each must end in a working `go build`.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class InstallerTests : Sandbox
{
    private readonly NativeReleases releases;

    public InstallerTests(NativeReleases releases)
    {
        this.releases = releases;
        Run($"rm {Bin}/*").Ok();
        Env["PATH"] = $"{Home}/bin:{Env["PATH"]}";
    }

    private string First => $"{releases.Folder}/download/v{NativeReleases.First}";

    private string Version => Run("goshim --version").Line.Split(' ')[1];

    [Fact]
    public void A_release_installs_from_a_server_updates_builds_a_program_and_rolls_back()
    {
        releases.ServeTo(this);
        Run($"curl -fsS {NativeReleases.Url}/download/v{NativeReleases.First}/install.sh | sh").Ok();
        Assert.Equal(NativeReleases.First, Version);
        var once = Snapshot(User);
        Run($"sh {First}/install.sh").Ok();
        Assert.Equal(once, Snapshot(User));
        Run("go version && go version").Ok();
        Assert.False(Exists($"{Home}/launches"));

        Run($"goshim uninstall stable && goshim selfupdate").Ok();
        Assert.Equal(NativeReleases.Second, Version);
        BuildsAProgram();
        Run("goshim selfupdate --rollback").Ok();
        Assert.Equal(NativeReleases.First, Version);
        BuildsAProgram();
    }

    [Theory]
    [InlineData("dash", "install.sh")]
    [InlineData("bash", "install.sh")]
    [InlineData("zsh", "install.sh")]
    [InlineData("pwsh", "install.ps1")]
    public void An_installer_takes_a_version_and_leaves_profiles_alone_when_told_to(string shell, string script)
    {
        Borrow(shell);
        releases.ServeTo(this);
        Run($"{shell} {First}/{script} --version {NativeReleases.Second} --no-modify-path").Ok();
        Assert.Equal(NativeReleases.Second, Version);
        Assert.False(Exists($"{User}/.profile"));
        Assert.Equal([".goshim-home", ".goshim-lock", "go", "gofmt", "goshim"], Names($"{Home}/bin"));
    }

    [Fact]
    public void On_Windows_on_Arm_an_emulated_shell_still_gets_the_file_for_Arm()
    {
        Borrow("pwsh");
        const string GitBash = "OS=Windows_NT PROCESSOR_ARCHITECTURE=AMD64";
        Run($"{GitBash} PROCESSOR_IDENTIFIER='ARMv8 (64-bit) Family 8' pwsh {First}/install.ps1")
            .Exits(1)
            .Says("goshim-windows-arm64.exe");
        Run($"{GitBash} PROCESSOR_IDENTIFIER='Intel64 Family 6' pwsh {First}/install.ps1")
            .Exits(1)
            .Says("goshim-windows-amd64.exe");
    }

    [Fact]
    public void Wget_will_do_and_so_will_a_machine_with_no_openssl()
    {
        Borrow("wget", "uname", "mktemp", "mkdir", "sed", "tr", "grep", "sha256sum", "chmod", "mv", "rm", "rmdir");
        releases.ServeTo(this);
        Run($"PATH={Bin} /bin/sh {First}/install.sh").Ok();
        Assert.Equal(NativeReleases.First, Version);
    }

    [Theory]
    [InlineData("sh", "install.sh", "echo >>PROGRAM", "failed its checksum")]
    [InlineData("sh", "install.sh", "echo '# more' >>checksums.txt", "matches no trusted key")]
    [InlineData("pwsh", "install.ps1", "echo >>PROGRAM", "failed its checksum")]
    public void An_installer_refuses_what_was_tampered_with(
        string shell,
        string script,
        string tampering,
        string message
    )
    {
        Borrow(shell);
        Run(
                $"mkdir download && cp -r {First} download && cd download/* && {tampering.Replace("PROGRAM", OwnBuild.AssetName)}"
            )
            .Ok();
        using var server = WebServer.OfFolder(Work);
        Run($"GOSHIM_UPDATE_URL={server.Url} {shell} {First}/{script}").Exits(1).Says(message);
        Assert.False(Exists(Home));
    }

    [Fact]
    public void A_release_and_its_packages_carry_the_notices_of_what_is_linked_in()
    {
        var notices = Read($"{First}/THIRD-PARTY-NOTICES.txt");
        foreach (
            var part in new[]
            {
                "NETCore.App.Runtime",
                "libsodium",
                "NSec.Cryptography",
                "SharpCompress",
                "Tomlyn",
                "YamlDotNet",
                "Semver",
                "System.IO.Hashing",
                "Mono.Options",
                "FileSystemGlobbing",
            }
        )
            Assert.Matches($@"\n==== \S*{part}", notices);
        Assert.Contains("Alexandre Mutel\n\nRedistribution and use", notices);
        Assert.Contains("THIRD-PARTY-NOTICES.txt", Read($"{First}/checksums.txt"));
        Run($"tar tzf {First}/goshim-{NativeReleases.First}.tgz && grep -c THIRD-PARTY {First}/*.whl")
            .Ok()
            .Prints("package/THIRD-PARTY-NOTICES.txt");
    }

    [Fact]
    public void The_action_installs_the_release_that_it_is_and_checks_it()
    {
        releases.ServeTo(this);
        var url = $"INPUT_URL={NativeReleases.Url}";
        var job = new Runner(this);
        job.RunAction($"v{NativeReleases.First}", url).Ok();
        job.Step("goshim --version").Prints($"goshim {NativeReleases.First}");
        job.RunAction("main", $"{url} INPUT_PUBLIC_KEYS={releases.PublicKey}").Ok();
        job.Step("goshim --version").Prints($"goshim {NativeReleases.Second}");
        job.RunAction("main", $"{url} INPUT_PUBLIC_KEYS=$({NativeBinary.Path} release keygen --key ../other)")
            .Exits(1)
            .Says("matches no trusted key");
        Assert.Empty(Names(User));
    }

    [Fact]
    public void A_script_that_is_cut_off_anywhere_runs_nothing()
    {
        releases.ServeTo(this);
        Run(
                $"n=$(($(wc -c <{First}/install.sh) - 2)); while [ $n -gt 0 ]; do head -c $n {First}/install.sh | sh; n=$((n - 7)); done 2>/dev/null; true"
            )
            .Ok();
        Borrow("pwsh");
        Write(
            "cut.ps1",
            "$text = Get-Content -Raw $args[0]; for ($n = $text.Length - 2; $n -gt 0; $n -= 7) { try { $null = Invoke-Expression $text.Substring(0, $n) } catch {} }"
        );
        Run($"pwsh cut.ps1 {First}/install.ps1").Ok();
        Assert.False(Exists(Home));
        Assert.Empty(Site.Server.Requests);
    }

    [Fact]
    public void A_missing_SDK_or_linker_is_named_with_the_command_that_installs_it()
    {
        Borrow("dirname", "mkdir", "mktemp", "tr", "rm", "rmdir", "sh");
        WriteProgram($"{Bin}/apt-get", "exit 1");
        var install = $"PATH={Bin} sh {Quote(Checkout.Root)}/install/install.sh --from-source";
        Run(install).Fails("the .NET 10 SDK", "apt-get install dotnet-sdk-10.0");
        WriteProgram($"{Bin}/apt-cache", "exit 100");
        Run(install).Fails("the .NET 10 SDK", "dotnet-install.sh").Never("apt-get");
        Borrow("dotnet");
        Run(install).Fails("a C linker", "apt-get install gcc");
    }

    [Fact]
    public void From_source_in_a_clone_elsewhere_and_as_a_dotnet_tool()
    {
        var clone = SourceClone.Make(this);
        // This is about the two ways to install. Their usual compiler settings give the binary that all other tests use.
        SourceClone.BuildQuickly(this);
        Run($"sh '{clone}/install/install.sh' --from-source --no-modify-path").Ok();
        Run($"dotnet pack '{clone}/src/Shim' -o {Root}/packages -nodeReuse:false").Ok();
        BuildsAProgram();

        Run(
                $"goshim self-uninstall --yes && dotnet tool install goshim --tool-path {Root}/tools --source {Root}/packages && {Root}/tools/goshim setup --no-modify-path"
            )
            .Ok();
        Run("goshim selfupdate").Fails("dotnet tool update");
        BuildsAProgram();
    }

    [Fact]
    public void Its_own_npm_packages_and_wheel_install_it()
    {
        Borrow("node", "npm");
        Run(
                $"npm install --offline --no-audit --no-update-notifier --prefix {Root}/npm {First}/*.tgz && {Root}/npm/node_modules/.bin/goshim setup --no-modify-path"
            )
            .Ok();
        Run("go version && goshim selfupdate").Exits(1).Prints("go1.23.5").Says("npm update");

        Run(
                $"goshim self-uninstall --yes && {Needs.Program("python3")} -m venv {Root}/venv && {Root}/venv/bin/pip install --no-index --disable-pip-version-check {First}/*.whl && {Root}/venv/bin/goshim setup --no-modify-path"
            )
            .Ok();
        Run("go version && goshim selfupdate").Exits(1).Prints("go1.23.5").Says("pip install --upgrade");
    }

    /// <summary>With a real toolchain where there is one; else the fake one must get the call.</summary>
    private void BuildsAProgram()
    {
        Write("go.mod", "module hello\ngo 1.22.12\n");
        File.Copy(Checkout.PathOf("examples/hello/main.go"), PathOf("main.go"), overwrite: true);
        var real = Testbed.HasToolchains && UseTestbed() is not null;
        Run(real ? "rm -f hello && go build && ./hello" : "go build").Ok().Prints("go1.22.12");
    }
}
