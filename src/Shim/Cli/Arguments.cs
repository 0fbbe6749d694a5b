using GoShim.Core;
using GoShim.Core.Configuration;
using Mono.Options;

namespace GoShim.Shim.Cli;

/// <summary>The words that follow a command's name, parsed according to the command's spec.</summary>
internal sealed class Arguments
{
    private readonly CommandSpec spec;
    private readonly Dictionary<Flag, List<string>> given = [];

    private Arguments(CommandSpec spec) => this.spec = spec;

    public List<string> Operands { get; private set; } = [];

    /// <summary>The words after "--", for a command that runs another command.</summary>
    public string[] Rest { get; private set; } = [];

    public bool WantsHelp { get; private set; }

    public static Arguments Parse(CommandSpec spec, string[] words)
    {
        var arguments = new Arguments(spec);
        // Do not parse another program's arguments. This also saves a warm `tool run` the cost of the parser.
        if (spec.PassesThrough && words is [[not '-', ..], ..])
            arguments.Operands = [.. words];
        else
            arguments.Read(words);
        return arguments;
    }

    public IReadOnlyList<string> Values(Flag flag) => given.GetValueOrDefault(flag) ?? [];

    private void Read(string[] words)
    {
        var dashes = Array.IndexOf(words, "--");
        Rest = dashes < 0 ? [] : words[(dashes + 1)..];
        try
        {
            Operands = Options().Parse(dashes < 0 ? words : words[..dashes]);
        }
        catch (OptionException error)
        {
            throw spec.Misuse($"{error.OptionName} needs a value");
        }
        if (WantsHelp)
            return;
        RequireNoUnknownOption();
        if (!spec.TakesCommand)
            Operands.AddRange(Rest);
        RequireRightCount();
    }

    private DashOptions Options()
    {
        var options = new DashOptions();
        foreach (var flag in spec.Flags)
        {
            var prototype = flag.Value is null ? flag.Name : flag.Name + "=";
            options.Add(prototype, flag.Help, value => Note(flag, value));
        }
        options.Add("h|help", "", _ => WantsHelp = true);
        return options;
    }

    /// <param name="value">Null for a switch that is turned off, as in --json-.</param>
    private void Note(Flag flag, string? value)
    {
        if (value is not null)
            given[flag] = [.. Values(flag), value];
    }

    private void RequireNoUnknownOption()
    {
        if (Operands.Find(word => word is ['-', _, ..]) is not { } unknown)
            return;
        var name = unknown.Split('=')[0];
        throw spec.Misuse($"`goshim {spec.Name}` has no option {name}", Wording.DidYouMean(name, spec.OptionNames));
    }

    private void RequireRightCount()
    {
        if (Operands.Count > spec.MostOperands)
        {
            var surplus = Operands[spec.MostOperands];
            var shown = surplus.Contains("://", StringComparison.Ordinal)
                ? "a further address"
                : Wording.Quote(Address.Redact(surplus));
            throw spec.Misuse($"`goshim {spec.Name}` does not expect {shown}");
        }
        if (Operands.Count < spec.FewestOperands || (spec.NeedsCommand && Rest.Length == 0))
            throw spec.Misuse($"`goshim {spec.Name}` needs {spec.Operands}");
    }

    /// <summary>
    /// Accepts only -h and --NAME as options. Mono.Options would also read "/out" as an option, and "-hx" as two
    /// options.
    /// </summary>
    private sealed class DashOptions : OptionSet
    {
        protected override bool Parse(string argument, OptionContext c)
        {
            var isValueOfOption = c.Option is not null;
            var isOption = argument is "-h" or ['-', '-', ..];
            return (isValueOfOption || isOption) && base.Parse(argument, c);
        }
    }
}
