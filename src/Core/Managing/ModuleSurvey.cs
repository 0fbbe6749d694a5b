using GoShim.Core.Host;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;

namespace GoShim.Core.Managing;

/// <summary>
/// A module, and either the toolchain that its files ask for or the error that keeps goshim from telling.
/// </summary>
public sealed record SurveyedModule(GoModule Module)
{
    /// <summary>Null after an error, or if only a source could tell and none may be asked.</summary>
    public Resolution? Resolution { get; init; }

    /// <summary>What decides the toolchain; null if the module's files cannot be read.</summary>
    public Choice? Choice { get; init; }

    /// <summary>Set if the `oldest` setting keeps that toolchain from running.</summary>
    public BelowOldestException? Refusal { get; init; }

    public GoShimException? Error { get; init; }
}

/// <summary>
/// Finds the toolchain of every module below a folder, and installs nothing. It goes by the modules' files alone,
/// because a variable in this shell must not hide what a project uses everywhere else.
/// </summary>
public sealed class ModuleSurvey(ModuleFinder modules, Selector selector, ToolchainResolver resolver)
{
    /// <summary>A folder that cannot be searched is listed as a module with an error.</summary>
    public List<SurveyedModule> Below(string top)
    {
        List<GoModule> unreadable = [];
        var found = ModuleScan.Find(top, onUnreadable: unreadable.Add);
        if (found.Count + unreadable.Count == 0)
            throw new GoShimException(
                $"there is no go.mod in or below {top}",
                "run this in a folder above your projects"
            );
        return [.. found.Select(module => Of(module, Access.Query)), .. unreadable.Select(NotSearched)];
    }

    /// <summary>
    /// The repository's modules that use another toolchain than the working folder, for another reason. It asks no
    /// source.
    /// </summary>
    /// <param name="toolchain">The name of the working folder's toolchain, if it is known.</param>
    public List<SurveyedModule> OthersIn(Project project, string? toolchain)
    {
        if (project.NearestTop is null)
            return [];
        var own = Of(new(".", project.Start), Access.Local);
        toolchain ??= own.Resolution?.Name;
        var others = ModuleScan.Find(project.Root).Where(module => !Paths.Same(module.Folder, project.Start));
        return [.. others.Select(module => Of(module, Access.Local)).Where(other => Differs(other, own, toolchain))];
    }

    private static bool Differs(SurveyedModule other, SurveyedModule own, string? toolchain)
    {
        if (other.Choice?.Reason == own.Choice?.Reason)
            return false;
        return other.Resolution is { } known ? known.Name != toolchain : other.Choice?.Request != own.Choice?.Request;
    }

    private static SurveyedModule NotSearched(GoModule folder) =>
        new(folder) { Error = new($"cannot search {folder.Folder}: permission denied", "make that folder readable") };

    private Choice DefaultFor(GoCall call)
    {
        call.Module?.RequireValidGoLine();
        return selector.Default(call);
    }

    private SurveyedModule Of(GoModule module, Access access)
    {
        Interruption.ThrowIfReceived();
        Choice? choice = null;
        try
        {
            var call = modules.CallIn(module.Folder, GoArguments.ByFilesAlone);
            choice = selector.SelectByFiles(call) ?? DefaultFor(call);
            var decision = resolver.DespiteOldest(resolver.Decide(choice, Purpose.Exact, access), access);
            var winner = decision.WinnerIfKnown();
            return new(module)
            {
                Resolution = winner,
                Choice = winner?.Choice ?? choice,
                Refusal = decision.Refusal,
            };
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            return new(module) { Choice = choice, Error = GoShimException.From(error) };
        }
    }
}
