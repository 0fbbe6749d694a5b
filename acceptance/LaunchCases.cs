using static GoShim.Acceptance.Started;

namespace GoShim.Acceptance;

/// <summary>goshim as `go`.</summary>
public static class LaunchCases
{
    public static void LazyInstall(Machine machine)
    {
        machine.Go("version").Succeeds().Prints("[version]\n").Says($"installed {FakeGo.Name}");
        machine.Go("version").IsSilent().Prints("[version]\n");
        machine.Go("version").IsSilent().Prints("[version]\n");
        machine.Goshim("verify").Succeeds();
        Expect(machine.Site.Downloads == 1, "one download");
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
        machine.Go(words).Succeeds().Prints(echo);
        machine.Go(words).IsSilent().Prints(echo);
        machine.Go(["+1.22", .. words]).IsSilent().Prints(echo);
    }

    public static void ExitCodes(Machine machine)
    {
        foreach (var code in new[] { 3, 0, 1, 255 })
            machine.Go("exit", $"{code}").Exits(code).Prints("");
        machine.Go("+1.99", "version").Fails("is not a Go release");
    }

    public static void CtrlCInGo(Machine machine)
    {
        var call = machine.Go("wait");
        WaitUntil(() => File.Exists(Path.Join(machine.Project, "waiting")), "go to start");
        CtrlC.Press(call);
        call.Exits(FakeGo.InterruptedCode).Prints("interrupted\n");
    }

    public static void CtrlCInDownload(Machine machine)
    {
        machine.Site.Fault = reply => reply with { StopAfter = 500_000, Hold = new() };
        var call = machine.Go("version");
        WaitUntil(() => machine.Site.Downloads == 1 && machine.Toolchains.Length > 0, "the download to start");
        CtrlC.Press(call);
        call.Exits(CtrlC.Code).Prints("");
        Expect(machine.Toolchains is [], "no half of a toolchain");

        machine.Site.Fault = reply => reply;
        machine.Go("version").Succeeds();
    }

    public static void ParallelFirstRuns(Machine machine)
    {
        var calls = Enumerable.Range(0, 8).Select(_ => machine.Go("version")).ToList();
        foreach (var call in calls)
            call.Succeeds().Prints("[version]\n");
        Expect(machine.Site.Downloads == 1, "one download");
        Expect(machine.Toolchains is [FakeGo.Name], "one toolchain");
    }
}
