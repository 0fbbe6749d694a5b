using GoShim.Core.Configuration;
using GoShim.Core.Resolving;
using GoShim.Core.Trust;

namespace GoShim.Core.Diagnosis;

/// <summary>The result of one check. <paramref name="Fix"/> is null when the check passed.</summary>
public sealed record CheckResult(string Name, bool IsOk, string Detail, string? Fix)
{
    /// <summary>
    /// Set if the folder's toolchain has a newer patch or is unsupported. This is reported, but is not a failure.
    /// </summary>
    public Advice? Advice { get; init; }

    /// <summary>True for something that is worth knowing, and is not a failure.</summary>
    public bool IsNote { get; init; }
}

/// <param name="Name">What it is about.</param>
/// <param name="Run">
/// On success, returns a message, or null if there is nothing to print. On failure, throws an error whose hint is the
/// fix.
/// </param>
public sealed record Check(string Name, Func<string?> Run);

/// <summary>Looks for what would stop goshim from working.</summary>
public sealed class Doctor(
    Settings settings,
    SetupChecks setup,
    ProgramFolder programs,
    SelectionChecks selection,
    PlaceChecks places,
    ToolchainChecks toolchains,
    SourceChecks sources
)
{
    private readonly List<CheckResult> results = [];

    public List<CheckResult> Examine()
    {
        var mistakes = settings.LoadDespiteMistakes();
        foreach (var mistake in mistakes)
            AddProblem("settings", mistake);
        if (mistakes.Count == 0)
            Run(new("settings", CountSettings));
        Run(new("policy", DescribePolicy));

        Run(new("home", setup.HomeIsWritable));
        Run(new("links", setup.LinksAreInPlace));
        Run(new("PATH", setup.LaunchersComeFirst));
        AddNote("go install", programs.Advice);
        Run(new("GOROOT", selection.GoRootIsUnset));
        Run(new("overrides", selection.NothingOverridesProjects));
        Run(new("libssl", CryptoIsInstalled));
        Run(new("this folder", selection.FolderIsInOrder));
        AddNote("lock file", selection.StaleLockHere());
        AddNote("mise", selection.MiseDisagreementHere());
        foreach (var disagreement in places.Disagreements())
            AddNote("place", disagreement);
        Run(new("toolchains", toolchains.InstalledAreWhole));
        Run(new("confirmed", toolchains.NoneIsForged));
        Run(new("hard links", toolchains.FilesAreTheirOwn));
        Run(new("linked toolchains", toolchains.LinkedArePresent));
        Run(new("sources", ProbeSources));
        // This comes last, so that it can use the release lists that the source checks have just fetched.
        if (selection.AdviceHere() is { } advice)
            results.Add(new("fixes", IsOk: true, $"{advice}", Fix: null) { Advice = advice, IsNote = true });
        return results;
    }

    private static string? CryptoIsInstalled()
    {
        SystemCrypto.Require();
        return null;
    }

    private string CountSettings() => $"{Setting.All.Count(settings.IsSet)} changed from their defaults, all valid";

    private string? DescribePolicy()
    {
        if (settings.Policy.Distrust is { } distrust)
            throw distrust;
        var keys = string.Join(", ", settings.Enforced.Keys);
        return keys == "" ? null : $"{settings.Policy.Path} sets {keys}";
    }

    /// <summary>Each source gets a line of its own.</summary>
    private string? ProbeSources()
    {
        if (settings.IsOn(Setting.Offline))
            return $"not tried, because {settings.Describe(Setting.Offline)} is on";
        foreach (var probe in sources.Probes())
            Run(probe);
        return null;
    }

    private void Run(Check check)
    {
        try
        {
            if (check.Run() is { } detail)
                results.Add(new(check.Name, IsOk: true, detail, Fix: null));
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            var problem = GoShimException.From(error);
            // A lack of resources would fail the other checks too, and is no fault of this installation.
            if (problem is OutOfResourcesException)
                throw problem;
            AddProblem(check.Name, problem);
        }
    }

    private void AddNote(string name, string? note)
    {
        if (note is not null)
            results.Add(new(name, IsOk: true, note, Fix: null) { IsNote = true });
    }

    private void AddProblem(string name, GoShimException problem)
    {
        // One bad variable can fail several checks with the same message.
        if (!results.Exists(result => result.Detail == problem.Message))
            results.Add(new(name, IsOk: false, problem.Message, problem.Hint));
    }
}
