using System.Text.RegularExpressions;
using GoShim.Tests.Manager;

namespace GoShim.Tests.Trust;

/// <summary>Plants a token in every address that a user can configure, and looks for it everywhere.</summary>
[Trait("Runs", "Once")]
public sealed class TokenTests : Sandbox
{
    private const string Token = "hunter2";

    private static readonly string[] Calls =
    [
        "go version",
        $"go +1.22.3 test -pass={Token} -run {Token} ./{Token}",
        "go +1.22.3 mod tidy",
        "goshim install 1.22.0 1.21.13",
        "GOSHIM_SOURCES=goproxy goshim install 1.23.0",
        "GOSHIM_SOURCES=origin goshim install 1.20.14",
        "goshim install 1.23.5-microsoft",
        "goshim install tip",
        "goshim list --remote",
        "goshim info 1.23.0",
        "goshim mirror ../mirror 1.19.8",
        "goshim why --all",
        "goshim lock --update",
        "goshim audit --recursive",
        "goshim upgrade --recursive --pin",
        "goshim verify --repair",
        "goshim pin 1.22",
        "goshim default 1.23",
        $"goshim run 1.22 -- true {Token}",
        $"goshim tool run example.com/absent@v1.0.0 {Token}",
        "goshim tool add example.com/absent",
        "goshim uninstall 1.21",
    ];

    public static TheoryData<string, bool> Positions =>
        [
            .. new[] { $"{Token}@HOST", $"me:{Token}@HOST", $"HOST/{Token}" }.SelectMany(position =>
                new[] { (position, true), (position, false) }
            ),
        ];

    [Theory]
    [MemberData(nameof(Positions))]
    public void No_command_prints_or_stores_it(string position, bool serversWork)
    {
        Site.PublishMicrosoft("1.23.5-1");
        Site.ServeVulnerabilities([FakeVulnerabilities.Entry("GO-1", "stdlib", """{"introduced":"0"}""")]);
        Site.Fault = (request, _) =>
            serversWork ? Site.Honest(request with { Target = request.Target.Replace($"/{Token}", "") }) : new(403);
        UseHomeOnPath();
        Plant(position);
        Write("go.mod", "module m\ngo 1.22\n");

        // Each command also runs with no arguments, so that a new one is covered. `config get` is for the value.
        var names = Regex.Matches(Run("goshim --help").Line, @"(?m)^  ([a-z]+(?: [a-z]+)?|self-uninstall)  ");
        var commands = names.Select(match => $"goshim {match.Groups[1].Value}").ToList();
        var script = Calls.Concat(commands).Concat(commands.Select(command => $"{command} --json"));
        var output = Run($"{{\n{string.Join('\n', script)}\n}} </dev/null 2>&1 | grep -v ' args=\\['")
            .Ok()
            .Never(Token);

        output.Prints($"{Site.Url}/***/", "request GET", "command: go +1.22.3 test -run\n");
        if (serversWork)
            output.Prints("verified by the checksum database", "verified by the index of");
        Run($"grep -rl {Token} {Home} {Temp} {Root}/mirror go-toolchain.lock").PrintsOnly("");
    }

    [Fact]
    public void The_output_of_a_real_go_that_goshim_quotes_has_none()
    {
        LendToolchain(UseTestbed(), "go1.22.12");
        Env["GOSHIM_DEFAULT"] = "1.22.12";
        Env["GOPROXY"] = $"{Site.Url}/{Token}/proxy";
        Run("goshim tool run example.com/absent@v1.0.0").Fails($"reading {Site.Url}/***: 404").Never(Token);
    }

    [Fact]
    public void A_saved_launch_does_not_hold_the_proxys_address()
    {
        UseHomeOnPath();
        Write("go.mod", "module m\ngo 1.22\n");
        Run("goshim install 1.22 1.23").Ok();
        Run($"export GOPROXY={Site.Url}/{Token}; go get; go get; go get; go version; go version").Ok();
        Assert.True(HasLaunchRecords());
        Run($"grep -rl {Token} {Home}").PrintsOnly("");
    }

    [Fact]
    public void A_list_masks_it_and_config_get_gives_the_value()
    {
        var mirror = $"https://mirror.test/{Token}/go?token={Token}";
        Run($"goshim config set mirror '{mirror}' && goshim config list")
            .Ok()
            .Prints("https://mirror.test/***")
            .Never(Token);
        Assert.Equal(mirror, Run("goshim config get mirror").Line);
        Run($"goshim config set origin http://origin.test/{Token}")
            .IsMisuse("that address is not a value")
            .Never(Token);
        Run($"goshim config set mirror https://a.test '{mirror}'").IsMisuse().Never(Token);
    }

    [Fact]
    public void The_receipt_of_an_earlier_goshim_is_shown_without_it()
    {
        UseProxy();
        Run($"goshim install 1.22.12 && sed -i 's|/\\*\\*\\*/|/{Token}/|' {Home}/receipts/*.receipt").Ok();
        Assert.Contains(Token, Read($"{Home}/receipts/go1.22.12.receipt"));
        Run("GOSHIM_DEFAULT=1.22.12 goshim why && goshim info 1.22.12 --json").Ok().Prints("/***/").Never(Token);
    }

    private void Plant(string position)
    {
        var site = "http://" + position.Replace("HOST", new Uri(Site.Url).Authority);
        string At(string path) => $"{site}/{path}?token={Token}";
        Env["GOSHIM_ORIGIN"] = At("dl/");
        Env["GOSHIM_MIRROR"] = $"{At("absent")},{At("mirror")}";
        Env["GOSHIM_MICROSOFT_ORIGIN"] = At("microsoft/");
        Env["GOSHIM_VULNDB"] = At("vulndb");
        Env["GOSHIM_TIP_URL"] = At("go.git");
        Env["GOSHIM_UPDATE_URL"] = At("releases");
        Env["GOSHIM_UPDATE_KEYS"] = new string('0', 64);
        Env["GOPROXY"] = $"{At("absent")}|{At("proxy")}";
        Env["GOSUMDB"] = $"{Site.SumDb.Key} {At("sumdb")}";
        Env["HTTPS_PROXY"] = site;
        Env["GIT_TERMINAL_PROMPT"] = "0";
        Env["GOSHIM_LOG"] = "debug";
    }
}
