using System.Text.RegularExpressions;
using static GoShim.Tests.Manager.FakeVulnerabilities;

namespace GoShim.Tests.Docs;

/// <summary>
/// Runs the `console` blocks of the manual with real toolchains, and compares the output. `cat` of a file that does not
/// exist creates it, with the content that the page shows. In the output, "…" stands for any text.
/// </summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class SessionTests : Sandbox
{
    private const string Separator = "--- next command ---";

    /// <summary>The default Go in the manual's examples.</summary>
    private const string NewestSeries = "1.27";

    private readonly Testbed testbed;

    private sealed record Step(string Command, string Output);

    public SessionTests()
    {
        testbed = UseTestbedAsOf(Needs.Testbed().NewestOf(NewestSeries));
        UseHomeOnPath();
        Borrow("git");
        Folder = User;
    }

    [Fact]
    public void The_sessions_in_the_README_hold_in_a_project()
    {
        var events = $$"""{"introduced":"0"},{"fixed":"{{testbed.NewestOf("1.26")[2..]}}"}""";
        Site.ServeVulnerabilities([Entry("GO-1", "stdlib", events)]);
        var asOfToday = Site.Fault;
        Site.Fault = (request, reply) =>
            request.Path.StartsWith("/vulndb", StringComparison.Ordinal) ? reply : asOfToday(request, reply);
        Check("README.md", script => $"mkdir -p ~/hello; cd ~/hello\n{script}");
    }

    [Fact]
    public void A_new_user_sees_what_the_first_project_page_shows() =>
        Check("docs/getting-started/first-project.md", script => script);

    [Fact]
    public void The_check_of_a_repository_says_what_the_guide_shows() =>
        Check("docs/guides/one-go.md", script => $"mkdir service; cd service\n{script}");

    [Fact]
    public void Each_example_of_selection_holds_in_a_project_of_its_own()
    {
        Run("goshim install stable 1.26 1.25 1.24 1.23 1.22").Ok();
        var afresh = $"rm -rf app {Home}/config.toml; mkdir -p app/.git; cd app";
        Check("docs/selection.md", script => $"({afresh}\n{script})\n");
    }

    private static List<Step> StepsOf(string block) =>
        [
            .. Regex
                .Split(block, @"(?m)^\$ ")
                .Skip(1)
                .Select(text => text.Split('\n', 2))
                .Select(parts => new Step(parts[0], parts[1])),
        ];

    /// <summary>Sizes, times and dates differ from run to run, or with the testbed's packaging.</summary>
    private static string WithoutFigures(string text) =>
        Regex.Replace(text, @" *(\b\d+(\.\d)? [kM]B|\b\d+\.\ds|\d{4}-\d\d-\d\d)| +(?=  )", "");

    /// <param name="enclose">Makes a block's commands into its part of the page's script.</param>
    private void Check(string page, Func<string, string> enclose)
    {
        var blocks = Manual.Blocks(page, "console");
        Assert.NotEmpty(blocks);
        var script = string.Concat(blocks.Select(block => enclose(string.Concat(StepsOf(block).Select(ScriptOf)))));
        var outputs = new Queue<string>(AsInManual(Run(script).Out).Split($"{Separator}\n").Skip(1));

        var text = Manual.Read(page);
        var seen = text;
        foreach (var block in blocks)
            seen = seen.Replace(block, string.Concat(StepsOf(block).Select(step => AsSeen(step, outputs.Dequeue()))));
        if (Manual.IsToBeRewritten)
            File.WriteAllText(Checkout.PathOf(page), seen);
        Assert.Equal(text, seen);
    }

    private string ScriptOf(Step step)
    {
        var create = "";
        if (step.Command.Split(' ') is ["cat", var file])
            create =
                $"[ -e {file} ] || {{ mkdir -p $(dirname {file}); printf %s {Quote(ForTestbed(step.Output))} >{file}; }}\n";
        return $"echo '{Separator}'\n{create}{{ {ForTestbed(step.Command)}\n}} 2>&1\n";
    }

    /// <summary>The step as the page has it if the output matches, and otherwise with that output.</summary>
    private string AsSeen(Step step, string output)
    {
        var pattern = Regex.Escape(WithoutFigures(ForTestbed(step.Output))).Replace("…", "(?s:.*)");
        var matches = Regex.IsMatch(WithoutFigures(output), $@"\A{pattern}\z");
        return $"$ {step.Command}\n{(matches ? step.Output : output)}";
    }

    /// <summary>Where the manual names the newest patch of a supported series, the testbed may have a later one.</summary>
    private string ForTestbed(string text) =>
        text.Replace("1.27.5", testbed.NewestOf("1.27")[2..])
            .Replace("1.26.12", testbed.NewestOf("1.26")[2..])
            .Replace("1.25.12", testbed.NewestOf("1.25")[2..]);

    private string AsInManual(string output) =>
        output
            .Replace(User, "/home/me")
            .Replace($"{Site.Url}/***/", "https://go.dev/dl/")
            .Replace(FakeGo.Platform, "linux-amd64")
            .Replace(FakeGo.Platform.Replace('-', '/'), "linux/amd64");
}
