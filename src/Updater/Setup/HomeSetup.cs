using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Updater.Updating;

namespace GoShim.Updater.Setup;

/// <summary>Puts `goshim`, `go` and `gofmt` in the home's bin folder, and that folder first on PATH.</summary>
public sealed class HomeSetup(Engine engine)
{
    private readonly Home home = engine.Home;

    public static IEnumerable<string> LauncherNames => ["go", "gofmt"];

    public string PathOf(string name) => Path.Join(home.Bin, name + Platform.Current.ExecutableSuffix);

    /// <returns>What changed; nothing on a second run.</returns>
    public List<string> Run(bool modifyPath)
    {
        var names = LauncherNames
            .Concat(engine.State.All(StateTable.ToolLinks).Select(link => link.Key))
            .Select(PathOf)
            .ToList();
        if (
            names.Find(path =>
                File.Exists(path) && FileReader.RealPath(path) is not null && !ShimIdentity.IsShim(path)
            ) is
            { } foreign
        )
            throw new GoShimException(
                $"{foreign} is not goshim's, and is not replaced",
                $"move it away, or set {Home.Variable} to another folder"
            );

        List<string> changed = PlaceProgram() ? [PathOf("goshim")] : [];
        changed.AddRange(names.Where(path => ShimLinks.Point(path, PathOf("goshim"))));
        if (modifyPath)
        {
            changed.AddRange(
                OperatingSystem.IsWindows() ? new WindowsUserPath(engine).Add() : new ShellProfiles(engine).Add()
            );
            changed.AddRange(AddForGitHubActions());
        }
        return changed;
    }

    private bool PlaceProgram()
    {
        var (own, target) = (ShimIdentity.OwnPath, PathOf("goshim"));
        if (Paths.Same(own, FileReader.RealPath(target)))
            return false;
        // A package manager's copy stays where it is, so that its updates reach `go`. Its name on PATH outlives a
        // version's folder.
        if (!OperatingSystem.IsWindows() && PackageManager.Of(own) is not null && !IsTransient(own))
            return ShimLinks.Point(
                target,
                StableNames(own).FirstOrDefault(name => FileReader.RealPath(name) == own) ?? own
            );
        if (new FileInfo(target).LinkTarget is null && ShimLinks.HaveSameContent(target, own))
            return false;
        using var program = new InstalledProgram(target, engine.Reporter);
        var before = File.Exists(target) ? InstalledProgram.VersionOf(target) : null;
        program.Stage(own);
        if (program.Swap(expected: null) is var now && before is not null && now < before)
            engine.Reporter.Warn(
                $"goshim {before} was replaced by the older {now}",
                "`goshim selfupdate --rollback` puts it back"
            );
        return true;
    }

    private IEnumerable<string> StableNames(string own) =>
        Command
            .FindOnPath("goshim", engine.Surroundings.Variable("PATH"))
            .Concat(own.Split("/.store/") is [var tools, _] ? [Path.Join(tools, "goshim")] : []);

    /// <summary>`npx`, `uvx` and `pipx run` use a cache that they may empty.</summary>
    private static bool IsTransient(string path) => path.Split('/').Any(part => part is "_npx" or ".cache" or "Caches");

    private IEnumerable<string> AddForGitHubActions()
    {
        var isDefault = Paths.Same(home.Root, Home.Default(engine.Surroundings));
        foreach (
            var (variable, line) in new[]
            {
                ("GITHUB_PATH", home.Bin),
                ("GITHUB_ENV", isDefault ? null : $"{Home.Variable}={home.Root}"),
            }
        )
        {
            if (
                line is not null
                && engine.Surroundings.Variable(variable) is { } path
                && !(File.Exists(path) && File.ReadLines(path).Contains(line))
            )
            {
                File.AppendAllText(path, line + "\n");
                yield return path;
            }
        }
    }
}
