using GoShim.Core.Calls;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Reports;

/// <summary>Which toolchain a folder gets, and why.</summary>
/// <param name="Choice">The choice that decided the toolchain.</param>
/// <param name="Resolution">Null if resolving needs a source, and no source is reachable.</param>
/// <param name="Outranked">The other choices for that folder, which have lower priority.</param>
/// <param name="Receipt">Null unless goshim installed it.</param>
public sealed record Explanation(
    Choice Choice,
    Resolution? Resolution,
    IReadOnlyList<Choice> Outranked,
    Receipt? Receipt
)
{
    /// <summary>Null unless goshim built it from source.</summary>
    public SourceBuild? Build => SourceBuild.Of(Resolution?.Toolchain);

    /// <summary>How the go line was interpreted, if the request came from a go line.</summary>
    public string? Reading { get; init; }

    /// <summary>Why each pin file that names a Go version, but could not be understood, was ignored.</summary>
    public IReadOnlyList<string> Ignored { get; init; } = [];

    /// <summary>Set if the toolchain is in a home that cannot be written.</summary>
    public string? BaseHome { get; init; }

    public Advice? Advice { get; init; }

    /// <summary>Set if the `oldest` setting keeps the toolchain from running.</summary>
    public BelowOldestException? Refusal { get; init; }

    /// <summary>Set if mise would use another Go here.</summary>
    public string? MiseDisagreement { get; init; }

    /// <summary>The toolchains that are tried, in order, if this one cannot be installed.</summary>
    public IReadOnlyList<string> Fallbacks { get; init; } = [];

    /// <summary>The call's requirements that this toolchain does not meet.</summary>
    public IReadOnlyList<string> UnmetRequirements { get; init; } = [];
}

/// <summary>A kind of call that gets another toolchain than the folder's plain `go`.</summary>
/// <param name="Toolchain">Null if the toolchain cannot be determined without contacting a source.</param>
public sealed record OtherCall(string Call, string? Toolchain, string Why);

/// <summary>
/// `goshim why` and `which`: selects and resolves a toolchain as a launch does, but installs nothing, and returns the
/// details of the decision.
/// </summary>
public sealed class Explainer(
    ModuleFinder modules,
    Selector selector,
    ToolchainResolver resolver,
    Advisor advisor,
    MiseDisagreement mise,
    ModuleSurvey survey,
    ToolchainStore store,
    IReporter reporter
)
{
    private const string DebuggersBuild = "build -gcflags=-N";
    private static readonly string[] UsualExceptions =
    [
        "get",
        "fix",
        "install",
        "build",
        "run",
        "tool",
        "generate",
        DebuggersBuild,
        "mod download",
    ];

    /// <param name="folder">Null for the working folder.</param>
    /// <param name="words">The arguments of `go`, to explain one specific call.</param>
    public Explanation Explain(string? folder, string[]? words = null)
    {
        var call = modules.CallIn(folder, GoArguments.Parse("go", words));
        var selected = selector.Select(call);
        var decision = resolver.DespiteOldest(resolver.Decide(call, selected, Access.Query), Access.Query);
        var resolution = WinnerUnlessUnreachable(decision);
        var installed = resolution?.Toolchain?.Release;

        var choice = resolution?.Choice ?? selected;
        var outranked = selected.Outranked.Where(other => other.Reason != choice.Reason);
        var receipt = installed is null ? null : store.ReceiptOf(installed);
        return new(choice, resolution, [.. outranked], receipt)
        {
            Fallbacks = decision.Fallbacks,
            Advice = advisor.On(resolution),
            Refusal = decision.Refusal,
            MiseDisagreement = mise.In(call.Folder, choice),
            Reading = selected.Meaning,
            Ignored = selector.Ignored(call.Folder),
            BaseHome = installed is null ? null : store.BaseHomeOf(installed),
            UnmetRequirements = resolution?.Version is { } version ? UnmetRequirementsOf(version, call) : [],
        };
    }

    /// <summary>Explains one module of many, for `why --all`.</summary>
    public Explanation ExplainModule(string folder, string[] words)
    {
        var explanation = Explain(folder, words);
        survey.RequireSoundFiles(modules.CallIn(folder), explanation.Choice);
        return explanation;
    }

    /// <summary>
    /// The common calls, such as `go get`, that use the default toolchain instead of the working folder's. It contacts
    /// no source.
    /// </summary>
    public List<OtherCall> OtherCalls(Explanation plain)
    {
        List<OtherCall> calls = [];
        if (plain.Refusal is not null)
            return calls;
        if (plain.Resolution is not { Lock: null, Version: not null, Choice.DefaultMayStepIn: true } own)
            return calls;
        foreach (var words in UsualExceptions)
        {
            if (words == DebuggersBuild && calls.Exists(other => other.Call == "go build"))
                continue;
            var call = modules.CallIn(folder: null, GoArguments.Parse("go", words.Split(' ')));
            var choice = selector.Select(call);
            var resolution = resolver.Decide(call, choice, Access.Local).WinnerIfKnown();
            var requirement = choice.Requirements.FirstOrDefault(each => !each.IsMetBy(own.Version!));
            if (requirement is not null && resolution?.Name != own.Name)
                calls.Add(new($"go {words}", resolution?.Name, resolution?.Note ?? requirement.Explain()));
        }
        return calls;
    }

    private static List<string> UnmetRequirementsOf(GoVersion version, GoCall call) =>
        call.MinimumsMissedBy(version).ConvertAll(requirement => $"{requirement}");

    /// <summary>The toolchain that a plain `go` gets in the working folder. It must be installed.</summary>
    public Toolchain Which()
    {
        var resolution = resolver.DecideHere(Access.Query).RequireWinner();
        if (resolution.Toolchain is null)
            throw new GoShimException(
                $"{resolution.Name} is not installed (asked for by {resolution.Choice.Reason})",
                "run `goshim install`"
            );
        // The caller is about to run this toolchain, so `gc` must keep it.
        if (resolution.Release is { } release)
            store.RecordUse(release);
        return resolution.Toolchain;
    }

    private Resolution? WinnerUnlessUnreachable(Decision decision)
    {
        if (decision.Error is not SourceException { Kind: SourceFailure.Unreachable } outage)
            return decision.RequireWinner();
        reporter.Warn(outage.Message, outage.Hint);
        return null;
    }
}
