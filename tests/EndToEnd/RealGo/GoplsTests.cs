namespace GoShim.Tests.RealGo;

/// <summary>A real gopls, which finds `go` on PATH and asks it in several ways which Go it is.</summary>
[Trait("Runs", "Once")]
public sealed class GoplsTests : Sandbox
{
    private readonly Testbed testbed;

    public GoplsTests()
    {
        testbed = UseTestbedAsOf("go1.23.5");
        Borrow("gopls");
        foreach (var release in new[] { "go1.19.8", "go1.21.13", "go1.22.12", "go1.23.5" })
            LendToolchain(testbed, release);
        Run("goshim install stable").Ok();
    }

    [Fact]
    public void In_an_old_module_it_finds_a_mistake_and_the_default_toolchains_library()
    {
        WriteModule("old", "1.19", "var Wrong int = \"text\"\n");
        Run("cd old && gopls check m.go").Silent().Prints("cannot use \"text\"");
        Run("cd old && gopls definition m.go:5:21").Silent().Prints("/go1.23.5/src/strings/strings.go");
    }

    [Fact]
    public void Its_probe_and_its_builds_get_one_toolchain_even_when_that_is_old()
    {
        Env["GOSHIM_GO_LINE"] = "exact";
        WriteModule("old", "1.19", "");
        Run("cd old && gopls definition m.go:5:21").Ok().Never("-pgo").Prints("/go1.19.8/src/strings/strings.go");
    }

    [Fact]
    public void One_server_gives_two_modules_each_the_Go_that_it_wants()
    {
        WriteModule("first", "1.21", "");
        WriteModule("second", "1.22.12", "");
        InOneSession(() =>
        {
            Ask("first", "definition m.go:5:21").Prints("/go1.21.13/src/strings/");
            Ask("second", "definition m.go:5:21").Prints("/go1.22.12/src/strings/");
        });
        Assert.Equal(4, Toolchains.Length);
    }

    [Fact]
    public void A_session_in_a_module_of_Go_1_22_has_that_library_under_todays_default()
    {
        UseTestbed();
        LendToolchain(testbed, testbed.Newest);
        Run("goshim install stable").Ok();
        WriteModule("m", "1.22", "var Later = strings.Lines\n\nfunc   Shout() string { return Upper }\n");
        InOneSession(() =>
        {
            Ask("m", "check m.go").Prints("undefined: strings.Lines");
            Ask("m", "definition m.go:5:21").Prints("/go1.22.12/src/strings/");
            Ask("m", "references m.go:5:5").Prints("m.go:8:");
            Ask("m", "format m.go").Prints("func Shout()");
            Ask("m", "rename m.go:5:5 Loud").Prints("return Loud");
        });
    }

    private string Socket => $"unix;{Root}/gopls.sock";

    private Result Ask(string folder, string question) =>
        Run($"cd {folder} && gopls -remote='{Socket}' {question}").Ok();

    private void InOneSession(Action questions)
    {
        var server = Start($"exec gopls -listen='{Socket}' -listen.timeout=2m");
        Running.Until(() => Path.Exists($"{Root}/gopls.sock") || server.HasExited, "gopls to listen");
        try
        {
            questions();
        }
        finally
        {
            server.Signal(Core.Files.Libc.Kill).Wait();
        }
    }

    private void WriteModule(string name, string goLine, string more)
    {
        Write($"{name}/go.mod", $"module {name}\n\ngo {goLine}\n");
        Write($"{name}/m.go", $"package m\n\nimport \"strings\"\n\nvar Upper = strings.ToUpper(\"a\")\n{more}");
    }
}
