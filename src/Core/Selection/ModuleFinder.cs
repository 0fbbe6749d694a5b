using GoShim.Core.Configuration;
using GoShim.Core.Host;

namespace GoShim.Core.Selection;

/// <summary>Finds go.work and go.mod where the real `go` finds them.</summary>
public sealed class ModuleFinder(Surroundings surroundings, GoEnvironment go)
{
    /// <summary>
    /// The folder that `go` will consider its own: $PWD, links and all, when that is where it really is.
    /// </summary>
    public string? StartFolder(string? changeTo = null)
    {
        var physical = surroundings.WorkingFolder;
        if (changeTo is not null && (physical is not null || Path.IsPathFullyQualified(changeTo)))
        {
            physical = OperatingSystem.IsWindows()
                ? Paths.Clean(changeTo)
                : surroundings.RealPath(Path.Combine(physical ?? "", changeTo)) ?? physical;
        }
        return
            !OperatingSystem.IsWindows()
            && physical is not null
            && surroundings.Variable("PWD") is ['/', ..] logical
            && (logical == physical || surroundings.RealPath(logical) == physical)
            ? Paths.Clean(logical)
            : physical;
    }

    /// <summary>The one file whose lines count: the workspace's, else the module's.</summary>
    public ModuleFile? Find(string? start) =>
        go["GO111MODULE"]?.Text is null or "on" or "auto" ? FindWorkspace(start) ?? FindModule(start) : null;

    public ModuleFile? FindModule(string? start) =>
        Nearest(start, "go.mod") is { } module
        && !surroundings.IsSameFolder(Path.GetDirectoryName(module.Path)!, go.TempFolder)
            ? module
            : null;

    private ModuleFile? FindWorkspace(string? start) =>
        go["GOWORK"] switch
        {
            null or { Text: "auto" } => Nearest(start, "go.work"),
            { Text: "off" } => null,
            var chosen when Path.IsPathFullyQualified(chosen.Text) => Read(chosen.Text),
            var chosen => throw new GoShimException(
                $"{chosen.Place} is {Wording.Quote(chosen.Text)}, which is not an absolute path",
                "set it to the full path of a go.work file, or to off"
            ),
        };

    private ModuleFile? Nearest(string? start, string name)
    {
        foreach (var folder in Paths.Upwards(start))
        {
            if (Read(Path.Join(folder, name)) is { } file)
                return file;
        }
        return null;
    }

    private ModuleFile? Read(string path) =>
        surroundings.Read(path, Limits.ModuleFile) is { } content ? ModuleFile.Scan(path, content) : null;
}
