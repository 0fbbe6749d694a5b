using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Shells;

namespace GoShim.Core.Diagnosis;

/// <summary>The folder that `go install` puts programs in. goshim leaves it to the user to put it on PATH.</summary>
public sealed class ProgramFolder(GoEnvironment go, TrackedEnvironment environment)
{
    /// <summary>Null if it is on PATH.</summary>
    public string? Advice =>
        Current is { } folder && HowToPutOnPath(folder) is { } step
            ? $"`go install` puts programs in {folder}, which is not on PATH; to run them by name, {step}"
            : null;

    private string? Current => Absolute(go["GOBIN"]?.Text ?? go.UsualProgramFolder);

    /// <summary>The folder once the version manager that lives in this one has stopped setting GOBIN.</summary>
    internal string? Without(string managersFolder) =>
        Current is { } folder && !Paths.IsWithin(folder, managersFolder) ? folder : Absolute(go.UsualProgramFolder);

    /// <returns>Null if it is there already.</returns>
    internal string? HowToPutOnPath(string folder)
    {
        if (Paths.SearchFolders(environment.Variable("PATH")).Any(entry => environment.IsSameFolder(entry, folder)))
            return null;
        var line = Shell
            .OfUser(environment)
            .AppendingToPath(folder, OperatingSystem.IsWindows() ? null : environment.UserFolder);
        return $"add `{line}` to your shell's profile";
    }

    private static string? Absolute(string? path) =>
        path is not null && Path.IsPathFullyQualified(path) ? Paths.Clean(path) : null;
}
