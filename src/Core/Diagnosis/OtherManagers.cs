using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Core.Diagnosis;

/// <summary>Another program that installs Go. Each fix is null where the usual one works.</summary>
/// <param name="PathFix">How to stop it from putting its Go before goshim's.</param>
/// <param name="GoRootFix">How to stop it from setting GOROOT.</param>
internal sealed record OtherManager(string Name, string? PathFix = null, string? GoRootFix = null);

/// <summary>
/// Recognizes the owner of a `go` program or a GOROOT by where it is. These programs keep what the user has installed
/// with `go install` in folders of their own, so no fix may delete anything, or take those programs off PATH.
/// </summary>
public sealed class OtherManagers(ProgramFolder programs, TrackedEnvironment environment)
{
    private const string NewTerminal = "then open a new terminal";

    /// <returns>Null if no known program owns it.</returns>
    internal OtherManager? OwnerOf(string path)
    {
        var realPath = FileReader.RealPath(path) ?? path;
        var folders = Paths.Upwards(path).Concat(Paths.Upwards(realPath)).ToList();
        string? DataFolder(string variable, string name) =>
            folders.Find(folder => Paths.Same(folder, environment.Variable(variable)))
            ?? Path.GetDirectoryName(folders.Find(folder => IsInDataFolder(folder, name)));

        if (DataFolder("MISE_DATA_DIR", "mise") is { } mise)
            return Mise(mise);
        if (DataFolder("ASDF_DATA_DIR", "asdf") is not null)
            return new(
                "asdf",
                GoRootFix: $"take the golang plugin's `set-env` line out of your shell's profile, {NewTerminal}"
            );
        if (DataFolder("GOENV_ROOT", "goenv") is not null)
            return new(
                "goenv",
                GoRootFix: $"put `export GOENV_DISABLE_GOROOT=1` above goenv's lines in your profile, {NewTerminal}"
            );
        if (folders.Exists(folder => Path.GetFileName(folder) == "Cellar"))
            return new("Homebrew");
        return folders.Find(folder => Directory.Exists(Path.Join(folder, "conda-meta"))) is { } prefix
            ? Conda(prefix)
            : null;
    }

    /// <summary>True for a folder such as ~/.asdf/shims or ~/.local/share/mise/installs.</summary>
    private static bool IsInDataFolder(string folder, string manager) =>
        Path.GetFileName(folder) is "shims" or "installs" or "versions"
        && Path.GetFileName(Path.GetDirectoryName(folder))?.TrimStart('.') == manager;

    /// <summary>
    /// conda comes first whenever an environment is activated, and then runs that environment's scripts.
    /// </summary>
    private static OtherManager Conda(string prefix)
    {
        if (OperatingSystem.IsWindows())
            return new("conda", "run `goshim env powershell | Out-String | iex` after each `conda activate`");
        var scripts = Wording.ShellWord(Path.Join(prefix, "etc", "conda", "activate.d"));
        var fix =
            $"run `mkdir -p {scripts} && (goshim env sh && echo unset GOROOT) >{scripts}/zz-goshim.sh`, "
            + "then activate that environment again";
        return new("conda", fix, fix);
    }

    /// <summary>
    /// mise makes each Go's own bin folder GOBIN. Of several with one name, that of the newest Go counts.
    /// </summary>
    private static List<string> ProgramsOfMise(string data)
    {
        var installs = Path.Join(data, "installs", "go");
        var newestFirst = FileReader.Names(installs).OrderByDescending(name => GoVersion.TryParse(name));
        var folders = newestFirst
            .Select(name => Path.Join(installs, name))
            .Where(folder => new DirectoryInfo(folder).LinkTarget is null);
        var files = folders
            .Select(folder => Path.Join(folder, "bin"))
            .SelectMany(bin =>
                FileReader.Names(bin).Order(StringComparer.Ordinal).Select(name => Path.Join(bin, name))
            );
        return
        [
            .. files
                .Where(file => Path.GetFileNameWithoutExtension(file) is not ("go" or "gofmt"))
                .DistinctBy(Path.GetFileName),
        ];
    }

    /// <summary>mise puts its Go first again at each prompt, so it must be told to leave Go alone.</summary>
    private OtherManager Mise(string data)
    {
        List<string?> steps = [];
        if (ProgramsOfMise(data) is [_, ..] installed && programs.Without(data) is { } folder)
        {
            var files = string.Join(' ', installed.Select(Wording.ShellWord));
            var target = Wording.ShellWord(folder);
            steps.Add(
                OperatingSystem.IsWindows()
                    ? $"copy your programs {files} to {target}"
                    : $"to keep your programs, run `mkdir -p {target} && cp -n {files} {target}`"
            );
            steps.Add(programs.HowToPutOnPath(folder));
        }
        steps.Add($"run `mise settings add disable_tools go` and `mise reshim`, {NewTerminal}");
        var fix = string.Join("; ", steps.OfType<string>());
        return new("mise", fix, fix);
    }
}
