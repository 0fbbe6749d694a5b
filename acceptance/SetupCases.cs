using static GoShim.Acceptance.Started;

namespace GoShim.Acceptance;

/// <summary>From installing goshim to removing it. PATH is left alone, since on Windows it is the real user's.</summary>
public static class SetupCases
{
    private static readonly string[] Names = ["goshim", "go", "gofmt"];

    public static void SetUp(Machine machine)
    {
        machine.Goshim("setup", "--no-modify-path").Succeeds();
        machine.Start(machine.Installed("go"), "build").Succeeds().Prints("[build]\n");
        machine.Start(machine.Installed("gofmt"), "-l").IsSilent().Prints("[-l]\n");
        machine.Start(machine.Installed(FakeGo.Name), "vet").IsSilent().Prints("[vet]\n");
        var again = machine.Goshim("setup", "--no-modify-path").Succeeds();
        Expect(again.Output.Contains("already set up"), "a second run to change nothing");
    }

    public static void SelfUpdateAndRollback(Machine machine)
    {
        machine.Goshim("setup", "--no-modify-path").Succeeds();
        byte[] other = [.. machine.Program, .. "another build"u8];
        var asset = Publish(machine, other);
        var goshim = machine.Installed("goshim");

        machine.Write(asset, [.. other, 0]);
        machine.Start(goshim, "selfupdate", "--version", machine.Version).Fails("failed its checksum");
        ExpectInstalled(machine, machine.Program);

        machine.Write(asset, other);
        machine.Start(goshim, "selfupdate", "--version", machine.Version).Succeeds();
        ExpectInstalled(machine, other);

        machine.Start(goshim, "selfupdate", "--rollback").Succeeds();
        ExpectInstalled(machine, machine.Program);
    }

    public static void Uninstall(Machine machine)
    {
        machine.Goshim("setup", "--no-modify-path").Succeeds();
        machine.Start(machine.Installed("go"), "version").Succeeds();
        machine.Start(machine.Installed("goshim"), "self-uninstall", "--yes").Succeeds();
        Expect(machine.Toolchains is [], "no toolchain");
        Expect(!Names.Append(FakeGo.Name).Any(name => File.Exists(machine.Installed(name))), "no command");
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
            .Replace("@HASHES@", $" {Path.GetFileName(asset)}={Site.Sha256(machine.Program)} ");
        var script = machine.Write(name, text);
        machine.Variables["NO_PROXY"] = "127.0.0.1";

        var call = OperatingSystem.IsWindows()
            ? machine.Start(
                "powershell.exe",
                "-NoProfile",
                "-ExecutionPolicy",
                "Bypass",
                "-File",
                script,
                "--no-modify-path"
            )
            : machine.Start("/bin/sh", script, "--no-modify-path");
        call.Succeeds();
        ExpectInstalled(machine, machine.Program);
    }

    public static void Wrapper(Machine machine)
    {
        Publish(machine, machine.Program);
        machine.Write("project/.git/HEAD", "");
        machine.Goshim("wrapper", "--version", machine.Version).Succeeds();

        var gow = Path.Join(machine.Project, OperatingSystem.IsWindows() ? "gow.cmd" : "gow");
        machine.Start(gow, "build", "a b").Succeeds().Prints("[build]\n[a b]\n").Says("fetching goshim");
        machine.Start(gow, "exit", "9").Exits(9);
        machine.Start(gow, "goshim", "verify").IsSilent();
    }

    /// <summary>Signs a release of this very version with a new key, and has goshim trust that key.</summary>
    /// <returns>The program's path in the release.</returns>
    private static string Publish(Machine machine, byte[] program)
    {
        var isMusl = OperatingSystem.IsLinux() && File.ReadAllText("/bin/sh").Contains("ld-musl");
        var asset = machine.Write(
            $"release/goshim-{machine.Site.Platform}{(isMusl ? "-musl" : "")}{Machine.Exe}",
            program
        );
        machine.Site.ReleaseFolder = Path.GetDirectoryName(asset);

        var key = Path.Join(machine.Root, "release.key");
        machine.Variables["GOSHIM_UPDATE_KEYS"] = machine
            .Goshim("release", "keygen", "--key", key)
            .Succeeds()
            .Output.Trim();
        machine
            .Goshim("release", "sign", machine.Site.ReleaseFolder, "--version", machine.Version, "--key", key)
            .Succeeds();
        return asset;
    }

    private static void ExpectInstalled(Machine machine, byte[] program)
    {
        foreach (var name in Names)
            Expect(File.ReadAllBytes(machine.Installed(name)).SequenceEqual(program), $"{name} to be the right file");
        machine.Start(machine.Installed("go"), "version").Succeeds().Prints("[version]\n");
    }
}
