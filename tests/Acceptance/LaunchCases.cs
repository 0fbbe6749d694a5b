namespace GoShim.Tests.Acceptance;

/// <summary>goshim as `go`.</summary>
public static class LaunchCases
{
    public static void LazyInstall(Machine machine)
    {
        machine.Go("version").Ok().PrintsOnly(Machine.VersionLine).Says($"installed {Machine.Release}");
        machine.Go("version").Silent().PrintsOnly(Machine.VersionLine);
        machine.Go("version").Silent().PrintsOnly(Machine.VersionLine);
        machine.Goshim("verify").Ok();
        Assert.True(machine.Site.Downloads == 1, "expected one download");
    }

    public static void Arguments(Machine machine)
    {
        string[] words =
        [
            "a b",
            "",
            "say \"hi\"",
            @"back\slash\",
            "*",
            "%PATH% $HOME",
            "a&b|c",
            "\u00DE\u65E5\U0001F600",
        ];
        var echo = string.Concat(words.Select(word => $"[{word}]\n"));
        machine.Go(["echo", .. words]).Ok().PrintsOnly(echo);
        machine.Go(["echo", .. words]).Silent().PrintsOnly(echo);
        machine.Go(["+1.22", "echo", .. words]).Silent().PrintsOnly(echo);
    }

    public static void ExitCodes(Machine machine)
    {
        foreach (var code in new[] { 3, 0, 1, 255 })
            machine.Go("exit", $"{code}").Exits(code).PrintsOnly("");
        machine.Go("+1.99", "version").Fails("is not among the Go releases");
    }

    public static void CtrlCInGo(Machine machine)
    {
        var call = machine.StartGo("wait");
        Running.Until(() => File.Exists(Path.Join(machine.Project, "waiting")), "go to start");
        CtrlC.Press(call);
        call.Wait().Exits(FakeGo.InterruptedExitCode).PrintsOnly("interrupted\n");
    }

    public static void CtrlCInDownload(Machine machine)
    {
        machine.Site.OnArchives(reply => reply with { StopAfter = 500_000, Hold = new() });
        var call = machine.StartGo("version");
        Running.Until(() => machine.Site.Downloads == 1 && machine.Toolchains.Length > 0, "the download to start");
        CtrlC.Press(call);
        call.Wait().Exits(CtrlC.Code).PrintsOnly("");
        Assert.True(machine.Toolchains is [], "expected no half of a toolchain");

        machine.Site.Fault = null;
        machine.Go("version").Ok();
    }

    public static void ParallelFirstRuns(Machine machine)
    {
        var calls = Enumerable.Range(0, 8).Select(_ => machine.StartGo("version")).ToList();
        foreach (var call in calls)
            call.Wait().Ok().PrintsOnly(Machine.VersionLine);
        Assert.True(machine.Site.Downloads == 1, "expected one download");
        Assert.True(machine.Toolchains is [Machine.Release], "expected one toolchain");
    }
}
