using System.Text.RegularExpressions;
using GoShim.Tests.Manager;

namespace GoShim.Tests.Hints;

/// <summary>Each text in src that names a goshim command has a case in Scripts, or a line in Others.txt.</summary>
[Trait("Runs", "Once")]
public sealed class HintListTests : Sandbox
{
    private static readonly ILookup<string, Hint> Others = File.ReadLines(
            Checkout.PathOf("tests/EndToEnd/Hints/Others.txt")
        )
        .Where(line => line is not ("" or ['#', ..]))
        .Select(line => line.Split(' ', 2))
        .ToLookup(words => words[0], words => Hint.Parse(words[1]));

    private static List<Hint> Claims => [.. HintScripts.Followed, .. Others.SelectMany(kind => kind)];

    [Fact]
    public void Every_text_that_names_a_command_is_accounted_for()
    {
        var unclaimed = Unclaimed(LinesThatNameACommand());
        Assert.True(
            unclaimed.Count == 0,
            $"these need a case, or a line in Others.txt:\n{string.Join('\n', unclaimed)}"
        );
    }

    [Fact]
    public void A_new_hint_is_noticed_even_if_it_repeats_an_old_one()
    {
        Hint added = new("VerifyCommand", "\"run `goshim verify --repair`\"");
        Assert.Contains(added, Unclaimed([.. LinesThatNameACommand(), added]));
    }

    [Fact]
    public void Every_claim_is_for_a_text_that_src_still_has()
    {
        var lines = LinesThatNameACommand();
        var stale = Claims.FindAll(claim => !lines.Exists(line => Covers(claim, line)));
        Assert.True(stale.Count == 0, $"src no longer has these:\n{string.Join('\n', stale)}");
    }

    [Fact]
    public void The_command_of_every_pointer_succeeds()
    {
        Site.ServeVulnerabilities([
            FakeVulnerabilities.Entry("GO-1", "stdlib", """{"introduced":"0"},{"fixed":"1.22.0"}"""),
        ]);
        Write("go.mod", "module m\n\ngo 1.23.5\n");
        Write("go-toolchain.toml", "[tasks]\ntest = 'go test'\n");
        UseHomeOnPath();
        Run("goshim install").Ok();
        foreach (var command in Others["pointer"].Select(hint => Hint.CommandsIn(hint.Fragment).Single()).Distinct())
            Run(command.Replace("WORD", "lint").Replace("COMMAND", "build").Replace("{request}", "1.23")).Ok();
    }

    private static bool Covers(Hint claim, Hint line) =>
        claim.File == line.File && line.Fragment.Contains(claim.Fragment, StringComparison.Ordinal);

    /// <summary>A claim is used once, so two lines with the same words need two cases.</summary>
    private static List<Hint> Unclaimed(List<Hint> lines)
    {
        var unused = Claims.OrderByDescending(claim => claim.Fragment.Length).ToList();
        return lines.FindAll(line => !unused.Remove(unused.Find(claim => Covers(claim, line))));
    }

    /// <summary>The command is in backticks, or starts a string, or comes from the Advisor.</summary>
    private List<Hint> LinesThatNameACommand()
    {
        var names = Regex.Matches(Run("goshim --help").Line, "(?m)^ +([a-z-]+) ").Select(name => name.Groups[1].Value);
        Assert.Contains("lock", names);
        var command = new Regex($"[`\"(](\\S+ )?goshim ({string.Join('|', names)})\\b|`\\{{(Advisor\\.|CommandFor)");
        return
        [
            .. from path in Directory.GetFiles(Checkout.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            from line in File.ReadLines(path).Select(text => text.Trim())
            where !line.StartsWith("//", StringComparison.Ordinal) && command.IsMatch(line)
            select new Hint(Path.GetFileNameWithoutExtension(path), line),
        ];
    }
}
