using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Core.Diagnosis;

/// <summary>Another program that installs Go, and how to stop it from putting its Go before goshim's.</summary>
internal sealed record OtherManager(string Name, string Fix)
{
    private static OtherManager Mise =>
        new(
            "mise",
            "run `mise settings add disable_tools go`, then open a new terminal; goshim reads mise.toml itself"
        );

    private static OtherManager Asdf =>
        new(
            "asdf",
            "run `asdf plugin remove golang`, which also deletes every Go that asdf installed, "
                + "then open a new terminal; goshim reads .tool-versions itself"
        );

    private static OtherManager Goenv =>
        new(
            "goenv",
            "remove the goenv lines from your shell's profile, then open a new terminal; "
                + "goshim reads .go-version itself"
        );

    /// <summary>Recognizes the owner of a `go` program or a GOROOT by where it is.</summary>
    /// <returns>Null if no known program owns it.</returns>
    public static OtherManager? OwnerOf(string path, TrackedEnvironment environment)
    {
        var realPath = FileReader.RealPath(path) ?? path;
        var folders = Paths.Upwards(path).Concat(Paths.Upwards(realPath)).ToList();
        bool IsIn(string variable, string name) =>
            folders.Exists(folder => Paths.Same(folder, environment.Variable(variable)) || IsDataFolder(folder, name));

        if (IsIn("MISE_DATA_DIR", "mise"))
            return Mise;
        if (IsIn("ASDF_DATA_DIR", "asdf"))
            return Asdf;
        if (IsIn("GOENV_ROOT", "goenv"))
            return Goenv;
        if (folders.Find(folder => Path.GetFileName(Path.GetDirectoryName(folder)) == "Cellar") is { } formula)
            return new(
                "Homebrew",
                $"run `brew unlink {Path.GetFileName(formula)}`, "
                    + "and take any line that names it out of your shell's profile"
            );
        if (folders.Find(folder => Directory.Exists(Path.Join(folder, "conda-meta"))) is { } prefix)
            return new("conda", $"run `conda deactivate`, or remove that Go with `conda remove --prefix {prefix} go`");
        return null;
    }

    /// <summary>True for a folder such as ~/.asdf/shims or ~/.local/share/mise/installs.</summary>
    private static bool IsDataFolder(string folder, string manager) =>
        Path.GetFileName(folder) is "shims" or "installs" or "versions"
        && Path.GetFileName(Path.GetDirectoryName(folder))?.TrimStart('.') == manager;
}
