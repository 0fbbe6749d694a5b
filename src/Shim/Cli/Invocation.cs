using System.Text.Json.Nodes;
using GoShim.Automation.Jobs;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Versions;
using GoShim.Shim.Output;
using GoShim.Updater.Signing;
using GoShim.Updater.Updating;
using Mono.Options;

namespace GoShim.Shim.Cli;

/// <summary>One call of a command: its parsed arguments, and the means to answer.</summary>
internal sealed class Invocation(CommandSpec spec, Engine engine, Terminal terminal)
{
    private readonly List<(Flag Flag, string Value)> given = [];

    public static OwnBuild Build =>
        new(SemanticVersion.TryParse(BuildValues.Version)!, BuildValues.UpdateUrl, BuildValues.UpdateKeys);

    public Engine Engine => engine;
    public Terminal Terminal => terminal;
    public Project Project => field ??= new(engine);
    public JobConsole Console => new(terminal.Results, terminal.Errors, terminal);
    public List<string> Operands { get; private set; } = [];

    /// <summary>The words after "--", for a command that takes another's.</summary>
    public string[] Rest { get; private set; } = [];

    public bool WantsHelp { get; private set; }

    public JobRunner Runner =>
        new(
            Console,
            Value(Flag.Jobs) is not { } text ? Environment.ProcessorCount
                : int.TryParse(text, out var jobs) && jobs > 0 ? jobs
                : throw Misuse($"--jobs needs a number above 0, not {Wording.Quote(text)}")
        );

    private DashOptions Options()
    {
        var options = new DashOptions();
        foreach (var flag in spec.Flags)
            options.Add(flag.Value is null ? flag.Name : flag.Name + "=", flag.Help, value =>
                given.AddRange(value is null ? [] : [(flag, value)])
            );
        options.Add("h|help", "", _ => WantsHelp = true);
        return options;
    }

    public void Parse(string[] words)
    {
        // Another program's arguments are not looked at, and a warm `tool run` does not pay for the parser.
        if (spec.PassesThrough && words is [[not '-', ..], ..])
        {
            Operands = [.. words];
            return;
        }
        var dashes = Array.IndexOf(words, "--");
        (var own, Rest) = dashes < 0 ? (words, []) : (words[..dashes], words[(dashes + 1)..]);
        try
        {
            Operands = Options().Parse(own);
        }
        catch (OptionException error)
        {
            throw Misuse($"{error.OptionName} needs a value");
        }
        if (WantsHelp)
            return;
        if (Operands.Find(word => word is ['-', _, ..]) is { } unknown)
            throw Misuse(
                $"`goshim {spec.Name}` has no option {unknown.Split('=')[0]}",
                Wording.DidYouMean(unknown.Split('=')[0], spec.Flags.Select(flag => "--" + flag.Name).Append("--help"))
            );
        if (!spec.TakesCommand)
            Operands.AddRange(Rest);
        if (Operands.Count > spec.MostOperands)
            throw Misuse(
                $"`goshim {spec.Name}` does not expect {Wording.Quote(Address.Redact(Operands[spec.MostOperands]))}"
            );
        if (
            Operands.Count < spec.FewestOperands
            || (spec.Operands.EndsWith("-- COMMAND...", StringComparison.Ordinal) && Rest.Length == 0)
        )
            throw Misuse($"`goshim {spec.Name}` needs {spec.Operands}");
    }

    public bool Has(Flag flag) => given.Exists(pair => pair.Flag == flag);

    public List<string> Values(Flag flag) => [.. given.Where(pair => pair.Flag == flag).Select(pair => pair.Value)];

    public string? Value(Flag flag) => Values(flag).LastOrDefault();

    public SemanticVersion? VersionValue(Flag flag) =>
        Value(flag) is not { } text
            ? null
            : SemanticVersion.TryParse(text)
                ?? throw Misuse(
                    $"{Wording.Quote(text)} is not a version",
                    "write MAJOR.MINOR.PATCH, as in 1.2.3 or 1.2.3-rc.1"
                );

    public string FullPath(string path) =>
        path == ""
            ? throw Misuse("a path cannot be empty")
            : NativeText.RequireUnicode(
                Paths.Clean(
                    Path.IsPathRooted(path) ? path : Path.Join(engine.Surroundings.WorkingFolder ?? Project.Start, path)
                )
            );

    public string? PathValue(Flag flag) => Value(flag) is { } path ? FullPath(path) : null;

    public Request RequestOf(string text) =>
        Request.TryParse(text)
        ?? throw Misuse($"{Wording.Quote(text)} is not a Go version or a toolchain name", Request.Spellings);

    public UsageException Misuse(string problem, string? hint = null) => new(problem, hint ?? $"usage: {spec.Usage}");

    /// <summary>Prints the result in whichever form was asked for.</summary>
    public void Report(Func<JsonNode> json, Func<string> text) =>
        terminal.Print(Has(Flag.Json) ? Json.Format(json()) : Terminal.Printable(text()));

    /// <summary>Does the work for each item. A failure is shown and does not stop the rest.</summary>
    /// <returns>The exit code.</returns>
    public int ForEach<T>(IEnumerable<T> items, Action<T> work)
    {
        var exitCode = ExitCode.Done;
        foreach (var item in items)
        {
            try
            {
                Interruption.ThrowIfReceived();
                work(item);
            }
            catch (Exception error) when (GoShimException.IsExpected(error) && error is not UsageException)
            {
                terminal.Error(GoShimException.From(error));
                exitCode = ExitCode.Failed;
            }
        }
        return exitCode;
    }

    /// <summary>Mono.Options would also take "/out" for an option, and "-hx" for two.</summary>
    private sealed class DashOptions : OptionSet
    {
        protected override bool Parse(string argument, OptionContext c) =>
            (c.Option is not null || argument is "-h" or ['-', '-', ..]) && base.Parse(argument, c);
    }
}
