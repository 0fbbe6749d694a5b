using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What the go and toolchain lines of a go.mod or go.work ask for.</summary>
internal sealed class ModuleRules(
    string goLineSetting,
    Platform platform,
    GoToolchainSetting? goToolchain,
    Func<Choice> defaultChoice
)
{
    /// <returns>Null when the file leaves the choice to the default.</returns>
    public Choice? ForProject(ModuleFile file)
    {
        if (file.Toolchain?.Value == "default")
            return null;
        var choice = FromToolchainLine(file) ?? FromGoLine(file);
        return choice is null ? null : WithLeast(choice with { FromRepository = true });
    }

    /// <summary>
    /// A dependency's toolchain line is for its maintainers; only its go line binds those who use it.
    /// </summary>
    public Choice ForDependency(ModuleFile? file)
    {
        var preferred = defaultChoice();
        var choice = (file is null ? null : FromGoLine(file)) ?? preferred;
        return choice with { Written = null, Preferred = preferred, InDependency = true };
    }

    private static Choice? FromToolchainLine(ModuleFile file)
    {
        if (file.Toolchain is not { } line)
            return null;
        if (Request.FromToolchainName(line.Value) is not { } request)
        {
            throw new GoShimException(
                $"{file.Path}:{line.Number}: {Wording.Quote(line.Value)} is not a toolchain name",
                "write a name such as `toolchain go1.23.5`, or remove the line"
            );
        }
        return GoVersion.FromToolchainName(line.Value)!.CompareTo(file.GoVersion) < 0
            ? null
            : new(request, new(SelectionStep.Module, file.Path, line.Number)) { Written = request };
    }

    private Choice? FromGoLine(ModuleFile file)
    {
        if (file is not { Go: { } line, GoVersion: { } version })
            return null;
        // "go 1.20" is the same version as 1.20.0, but names the series as "go 1.22" does.
        Request written =
            !version.IsPrerelease && line.Value.AsSpan().Count('.') < 2
                ? new SeriesRequest(version.Series)
                : new ExactRequest(version);
        var request =
            goLineSetting == "latest-patch" && written is ExactRequest
                ? new SeriesRequest(version.Series, version)
                : written;
        var asMinimum = goLineSetting == "minimum" || version < platform.FirstSeries.Floor;
        return new(request, new(SelectionStep.Module, file.Path, line.Number))
        {
            Written = written,
            GoLine = version,
            Preferred = asMinimum ? defaultChoice() : null,
        };
    }

    private Choice WithLeast(Choice choice)
    {
        if (
            goToolchain is not { Name: { Floor: { } least } name, Mode: not null }
            || choice.Request.Floor is not { } floor
        )
            return choice;
        var request =
            floor >= least ? choice.Request
            : choice.Request is SeriesRequest series && series.Series == least.Series ? series with { AtLeast = least }
            : null;
        return request is null
            ? new(name, new(SelectionStep.Module, goToolchain.Value.Place))
            : choice with
            {
                Request = request,
                Least = least,
            };
    }
}
