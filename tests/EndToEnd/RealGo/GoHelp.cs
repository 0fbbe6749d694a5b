using System.Text.RegularExpressions;

namespace GoShim.Tests.RealGo;

/// <summary>Reads the help of a real Go, and asks a `go` whether it accepts a command or a flag.</summary>
/// <param name="go">The program's path, or `go` for the one on the sandbox's PATH.</param>
internal sealed class GoHelp(Sandbox sandbox, string go)
{
    /// <summary>Such as "build" and "mod tidy".</summary>
    public List<string> Commands() =>
        [
            .. CommandsBelow("")
                .SelectMany(command => CommandsBelow(command).Select(name => $"{command} {name}").Prepend(command)),
        ];

    /// <summary>The flags that the help of a command names, or refers to, and that the command really has.</summary>
    public List<string> FlagsOf(string command)
    {
        var text = Help(command);
        if (text.Contains("build flags", StringComparison.Ordinal))
            text += Help("build");
        if (command == "test")
            text += Help("testflag");
        if (command == "vet")
            text += sandbox.Run($"{go} tool vet help | sed -n 's/^    \\([a-z]\\)/ -\\1/p'").Out;
        var mentioned = Regex.Matches(text, @"[\s\[]-([a-zA-Z]\w*)").Select(match => match.Groups[1].Value);
        var candidates = mentioned.Distinct().Except(["h", "help", "args"]).ToList();
        return CommandsBelow(command).Count > 0 ? [] : [.. candidates.Except(Refused(command, candidates))];
    }

    public bool Accepts(string command)
    {
        if (sandbox.Run($"{go} help {command}").ExitCode != 0)
            return false;
        // A group of commands, such as `go mod`, takes -h for the name of one.
        return CommandsBelow(command).Count > 0
            || !sandbox.Run($"{go} {command} -h").Err.Contains("unknown command", StringComparison.Ordinal);
    }

    /// <summary>The flags that the command does not have. No call gets past its flags, so nothing is built.</summary>
    public List<string> Refused(string command, List<string> flags)
    {
        // `go test` takes an unknown flag to be the test's, unless it is only to compile.
        string Call(string flag) =>
            command == "test" ? $"{go} test -c -{flag}=1 -unknown" : $"{go} {command} -{flag}=1 -h";
        var calls = flags.Select(flag => $"{Call(flag)} 2>&1 | head -n 1 | tr -d '\\n'; echo");
        var answers = sandbox.Run(string.Join('\n', calls)).Ok().Out.Split('\n');
        return [.. flags.Where((flag, index) => IsRefusal(answers[index], flag))];
    }

    private static bool IsRefusal(string answer, string flag) =>
        Regex.IsMatch(answer, $@"unknown command|not defined: -{flag}$|flag -{flag}=1 (cannot be used|is not a)");

    private string Help(string subject) => sandbox.Run($"{go} help {subject}").Ok().Out;

    private List<string> CommandsBelow(string parent)
    {
        var list = Regex.Match(Help(parent), @"The commands are:\n\n(.*?)\n\n", RegexOptions.Singleline);
        return [.. Regex.Matches(list.Groups[1].Value, @"\t(\w+) ").Select(match => match.Groups[1].Value)];
    }
}
