namespace GoShim.Tests.Acceptance;

/// <summary>From installing goshim to removing it. PATH is left alone, since on Windows it is the real user's.</summary>
public static class SetupCases
{
    private static readonly string[] Names = ["goshim", "go", "gofmt"];

    public static void SetUp(Machine machine)
    {
        machine.Goshim("setup", "--no-modify-path").Ok();
        machine.Run(machine.Installed("go"), "echo", "build").Ok().PrintsOnly("[build]\n");
        machine.Run(machine.Installed("gofmt"), "-l").Silent().PrintsOnly($"gofmt of {Machine.Release} args=[-l]\n");
        machine.Run(machine.Installed(Machine.Release), "echo", "vet").Silent().PrintsOnly("[vet]\n");
        machine.Goshim("setup", "--no-modify-path").Ok().Prints("already set up");
    }

    public static void SelfUpdateAndRollback(Machine machine)
    {
        machine.Goshim("setup", "--no-modify-path").Ok();
        byte[] other = [.. machine.Program, .. "another build"u8];
        var asset = Publish(machine, other);
        var goshim = machine.Installed("goshim");

        machine.Write(asset, [.. other, 0]);
        machine.Run(goshim, "selfupdate", "--version", machine.Version).Fails("failed its checksum");
        ExpectInstalled(machine, machine.Program);

        machine.Write(asset, other);
        machine.Run(goshim, "selfupdate", "--version", machine.Version).Ok();
        ExpectInstalled(machine, other);

        machine.Run(goshim, "selfupdate", "--rollback").Ok();
        ExpectInstalled(machine, machine.Program);
    }

    public static void Uninstall(Machine machine)
    {
        machine.Goshim("setup", "--no-modify-path").Ok();
        machine.Run(machine.Installed("go"), "version").Ok();
        machine.Run(machine.Installed("goshim"), "self-uninstall", "--yes").Ok();
        Assert.True(machine.Toolchains is [], "expected no toolchain");
        Assert.True(
            !Names.Append(Machine.Release).Any(name => File.Exists(machine.Installed(name))),
            "expected no command"
        );
    }

    /// <summary>On Windows this is Windows PowerShell 5.1, which every machine has.</summary>
    public static void Installer(Machine machine)
    {
        var asset = Publish(machine, machine.Program);
        var name = OperatingSystem.IsWindows() ? "install.ps1" : "install.sh";
        using var template = new StreamReader(typeof(SetupCases).Assembly.GetManifestResourceStream(name));
        var text = template
            .ReadToEnd()
            .Replace("@VERSION@", machine.Version)
            .Replace("@HASHES@", $" {Path.GetFileName(asset)}={FakeGo.Sha256(machine.Program)} ");
        var script = machine.Write(name, text);
        machine.Variables["NO_PROXY"] = "127.0.0.1";

        var call = OperatingSystem.IsWindows()
            ? machine.Run(
                "powershell.exe",
                "-NoProfile",
                "-ExecutionPolicy",
                "Bypass",
                "-File",
                script,
                "--no-modify-path"
            )
            : machine.Run("/bin/sh", script, "--no-modify-path");
        call.Ok();
        ExpectInstalled(machine, machine.Program);
    }

    public static void Wrapper(Machine machine)
    {
        Publish(machine, machine.Program);
        machine.Write("project/.git/HEAD", "");
        machine.Goshim("wrapper", "--version", machine.Version).Ok();

        var gow = Path.Join(machine.Project, OperatingSystem.IsWindows() ? "gow.cmd" : "gow");
        machine.Run(gow, "echo", "build", "a b").Ok().PrintsOnly("[build]\n[a b]\n").Says("fetching goshim");
        machine.Run(gow, "exit", "9").Exits(9);
        machine.Run(gow, "goshim", "verify").Silent();
    }

    /// <summary>Signs a release of this very version with a new key, and has goshim trust that key.</summary>
    /// <returns>The program's path in the release.</returns>
    private static string Publish(Machine machine, byte[] program)
    {
        var isMusl = OperatingSystem.IsLinux() && File.ReadAllText("/bin/sh").Contains("ld-musl");
        var asset = machine.Write(
            $"{machine.UpdateFolder}/goshim-{machine.Platform}{(isMusl ? "-musl" : "")}{Machine.Exe}",
            program
        );

        var key = Path.Join(machine.Root, "release.key");
        machine.Variables["GOSHIM_UPDATE_KEYS"] = machine.Goshim("release", "keygen", "--key", key).Ok().Out.Trim();
        machine.Goshim("release", "sign", machine.UpdateFolder, "--version", machine.Version, "--key", key).Ok();
        return asset;
    }

    private static void ExpectInstalled(Machine machine, byte[] program)
    {
        foreach (var name in Names)
            Assert.True(
                File.ReadAllBytes(machine.Installed(name)).SequenceEqual(program),
                $"expected {name} to be the right file"
            );
        machine.Run(machine.Installed("go"), "version").Ok().PrintsOnly(Machine.VersionLine);
    }
}
