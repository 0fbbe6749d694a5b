namespace GoShim.Tests.Selection;

/// <summary>
/// Runs the cases in Scripts/*.txt against the native binary, each in a sandbox of its own. A case is:
/// <code>
/// == Its name
/// file PATH line | line      writes a file
/// env NAME=VALUE             sets a variable, or unsets it if VALUE is empty
/// cd PATH                    makes a folder and moves there
/// go-at PATH NAME            unpacks a fake Go outside goshim's home
/// $ COMMAND                  runs a line of sh, which must succeed unless `fails` follows
///   out TEXT, err TEXT       its stdout or stderr holds the text
///   silent, fails TEXT       it said nothing; it failed with this error
/// downloads N, requests N    what the server has seen so far
/// </code>
/// $ROOT, $HOME and $URL are replaced. A successful `go` is run twice more, so that both launch paths must agree with it.
/// </summary>
public sealed class SelectionScripts : Sandbox
{
    private static readonly Dictionary<string, string[]> Cases = Directory
        .GetFiles(Checkout.PathOf("tests/EndToEnd/Selection/Scripts"))
        .SelectMany(file => ("\n" + File.ReadAllText(file)).Split("\n== ").Skip(1))
        .Select(text => text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        .ToDictionary(lines => lines[0], lines => lines[1..]);

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void Holds(string name)
    {
        Result last = null;
        var lines = Cases[name]
            .Select(line => line.Replace("$ROOT", Root).Replace("$HOME", User).Replace("$URL", Site.Url).Split(' ', 2))
            .ToList();
        foreach (var (index, words) in lines.Index())
        {
            var rest = words.ElementAtOrDefault(1) ?? "";
            Action step = words[0] switch
            {
                "file" => () =>
                    Write(
                        rest.Split(' ')[0],
                        string.Concat(rest.Split(' ', 2)[1].Split('|').Select(line => line.Trim() + "\n"))
                    ),
                "env" => () => Env[rest.Split('=')[0]] = rest.Split('=', 2)[1] is { Length: > 0 } value ? value : null,
                "cd" => () => Folder = Directory.CreateDirectory(PathOf(rest)).FullName,
                "go-at" => () => PlaceGo(rest.Split(' ')[0], rest.Split(' ')[1]),
                "$" => () => last = lines.ElementAtOrDefault(index + 1)?[0] == "fails" ? Run(rest) : RunAndRepeat(rest),
                "out" => () => last.Prints(rest),
                "err" => () => last.Says(rest),
                "silent" => () => last.Silent(),
                "fails" => () => last.Fails(rest),
                "downloads" => () => Assert.Equal(int.Parse(rest), Site.Downloads),
                "requests" => () => Assert.Equal(int.Parse(rest), Site.Server.Requests.Count),
                _ => throw new FormatException($"unknown step {words[0]}"),
            };
            step();
        }
    }

    private Result RunAndRepeat(string command)
    {
        var first = Run(command).Ok();
        for (var again = 0; again < 2 && command.Split(' ')[0] is "go" or "gofmt" or ['g', 'o', '1', ..]; again++)
            Assert.Equal(first.Out, Run(command).Ok().Out);
        return first;
    }
}
