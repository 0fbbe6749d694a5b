using GoShim.Core.Versions;

namespace GoShim.Core.Calls;

/// <summary>One flag that `go` itself reads.</summary>
/// <param name="Name">Without its dashes.</param>
/// <param name="History">Null if no surveyed Go has it for this command.</param>
internal sealed record GoFlag(string Name, FeatureHistory? History);

/// <summary>
/// The arguments of `go`, split as `go` splits them into a command, flags and operands. The words that belong to the
/// user's program or test are not among the flags.
/// </summary>
/// <remarks>
/// The fast launch lets calls share a record if they have the same outline: the first word, the names of the flags, the
/// words with an "@", and the positions of these. Every member that gives more than that sets
/// <see cref="WasReadInDetail"/>.
/// </remarks>
internal sealed class GoCommandLine
{
    private readonly List<(GoFlag Flag, string? Value)> flags = [];
    private readonly List<string> operands = [];

    private GoCommandLine() { }

    /// <summary>Such as "build" or "mod tidy". It is empty if there is no command.</summary>
    public string Command { get; private set; } = "";

    /// <summary>The folder that -C names.</summary>
    public string? Folder { get; private set; }

    /// <summary>True once a flag's value, an operand or a subcommand has been looked at.</summary>
    public bool WasReadInDetail { get; private set; }

    public IEnumerable<GoFlag> Flags => flags.Select(given => given.Flag);

    public IReadOnlyList<string> Operands
    {
        get
        {
            WasReadInDetail = true;
            return operands;
        }
    }

    /// <summary>The first operand if it has an "@", as in pkg@version; otherwise null.</summary>
    public string? VersionedOperand => operands is [[not '-', ..] first, ..] && first.Contains('@') ? first : null;

    public static GoCommandLine Parse(ReadOnlySpan<string> arguments)
    {
        var line = new GoCommandLine();
        var words = new Queue<string>(arguments.ToArray());
        line.ReadCommand(words);
        if (line.Command == "test")
            line.ReadFlagsOfTest(words);
        else
            line.ReadFlagsThenOperands(words);
        return line;
    }

    /// <summary>The words of GOFLAGS, each of which is one flag. Any command may own it.</summary>
    public static GoCommandLine OfGoFlags(List<string> words)
    {
        var line = new GoCommandLine();
        foreach (var (name, value) in words.Where(IsFlag).Select(Split))
            line.flags.Add((new(name, GoFeatures.EarliestHistoryOfFlag(name)), value));
        return line;
    }

    public bool Has(string name) => flags.Exists(given => given.Flag.Name == name);

    /// <summary>The flag's value. If the flag is repeated, the last value wins.</summary>
    public string? ValueOf(string name) => ValuesOf(name).LastOrDefault();

    public List<string> ValuesOf(string name)
    {
        WasReadInDetail |= Has(name);
        List<string> values = [];
        foreach (var (flag, value) in flags)
        {
            if (flag.Name == name && value is not null)
                values.Add(value);
        }
        return values;
    }

    /// <summary>True if the flags turn optimisation off, as a debugger does with -gcflags "all=-N -l".</summary>
    public bool IsDebuggerBuild() =>
        ValuesOf("gcflags").Exists(value => value.Split(' ', '\t', '=', '"', '\'').Contains("-N"));

    private static bool IsFlag(string word) => word is ['-', _, ..] and not "--";

    /// <summary>Splits -name=value or --name=value. The value is null if there is no "=".</summary>
    private static (string Name, string? Value) Split(string flag)
    {
        var parts = flag.Split('=', 2);
        return (parts[0].TrimStart('-'), parts.ElementAtOrDefault(1));
    }

    /// <summary>-C counts only as the first flag, as in `go -C dir build` or `go mod tidy -C dir`.</summary>
    private void ReadCommand(Queue<string> words)
    {
        var hasFolder = TakeFolder(words);
        Command = TakeName(words) ?? "";
        if (GoFeatures.OwnersOf(FeatureKind.Command).Contains(Command))
        {
            WasReadInDetail = true;
            hasFolder = hasFolder || TakeFolder(words);
            if (TakeName(words) is { } subcommand)
                Command += $" {subcommand}";
        }
        if (!hasFolder)
            TakeFolder(words);
    }

    private static string? TakeName(Queue<string> words) =>
        words.TryPeek(out var word) && !word.StartsWith('-') ? words.Dequeue() : null;

    private bool TakeFolder(Queue<string> words)
    {
        if (!words.TryPeek(out var word) || !IsFlag(word) || Split(word) is not ("C", var folder))
            return false;
        WasReadInDetail = true;
        words.Dequeue();
        if (folder is null)
            words.TryDequeue(out folder);
        Folder = folder is "" ? null : folder;
        return true;
    }

    private void ReadFlagsThenOperands(Queue<string> words)
    {
        while (words.TryPeek(out var word) && IsFlag(word))
        {
            var (name, value) = Split(words.Dequeue());
            AddFlag(new(name, HistoryOf(name)), value, words);
        }
        operands.AddRange(words.TryPeek(out var next) && next == "--" ? words.Skip(1) : words);
    }

    /// <summary>
    /// `go test` takes its flags before and after the list of packages, and passes unknown flags to the test. The rest
    /// belongs to the test after -args, and after a second list of plain words.
    /// </summary>
    private void ReadFlagsOfTest(Queue<string> words)
    {
        var isPastPackages = false;
        var mayBeValueOfUnknownFlag = false;
        while (words.TryDequeue(out var word) && word is not ("--" or "-args" or "--args"))
        {
            if (!IsFlag(word))
            {
                if (!isPastPackages)
                    operands.Add(word);
                else if (!mayBeValueOfUnknownFlag)
                    return;
                mayBeValueOfUnknownFlag = false;
                continue;
            }

            var (spelling, value) = Split(word);
            var name = spelling.StartsWith("test.", StringComparison.Ordinal) ? spelling["test.".Length..] : spelling;
            var history = HistoryOf(name);
            if (history is not null)
                AddFlag(new(name, history), value, words);
            isPastPackages |= operands.Count > 0 || history is null;
            mayBeValueOfUnknownFlag = history is null && value is null;
        }
    }

    private FeatureHistory? HistoryOf(string flag) => GoFeatures.HistoryOf(new(FeatureKind.Flag, flag, Command));

    private void AddFlag(GoFlag flag, string? value, Queue<string> words)
    {
        if (value is null && flag.History is { TakesValue: true })
            words.TryDequeue(out value);
        flags.Add((flag, value));
    }
}
