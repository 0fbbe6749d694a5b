using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;
using GoShim.Updater.Updating;

namespace GoShim.Updater.Setup;

/// <summary>Puts `goshim`, `go` and `gofmt` in the home's bin folder, and that folder first on PATH.</summary>
public sealed class HomeSetup(
    Home home,
    ShimNames names,
    ProgramModes modes,
    IUserPath userPath,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <summary>True if the current shell's PATH already finds the home's `go` first.</summary>
    public bool IsActive =>
        Paths.Same(Command.FindOnPath("go", environment.Variable("PATH")).FirstOrDefault(), home.Program("go"));

    /// <returns>What changed; nothing on a second run.</returns>
    public List<string> Run(bool modifyPath)
    {
        var links = names.Links;
        if (links.Find(ShimIdentity.IsOtherProgram) is { } foreign)
            throw new GoShimException(
                $"{foreign} is not goshim's, and is not replaced",
                $"move it away, or set {Home.Variable} to another folder"
            );

        List<string> changed = [];
        if (PlaceProgram())
            changed.Add(names.Program);
        foreach (var link in links)
        {
            if (ShimLinks.Point(link, names.Program))
                changed.Add(link);
        }
        if (!File.Exists(home.SetupMark))
            AtomicFile.Write(home.SetupMark, [], durable: false);
        names.Releases.Sync();
        changed.AddRange(modes.Restore());
        if (modifyPath)
        {
            changed.AddRange(userPath.Add());
            changed.AddRange(AddForGitHubActions());
            WarnOfGoAhead();
        }
        return changed;
    }

    /// <summary>True for a path in the cache of `npx`, `uvx` or `pipx run`, which may be emptied at any time.</summary>
    private static bool IsTransient(string path) => path.Split('/').Any(part => part is "_npx" or ".cache" or "Caches");

    /// <returns>False if the program was already in place.</returns>
    private bool PlaceProgram()
    {
        var own = ShimIdentity.OwnPath;
        var target = names.Program;
        if (Paths.Same(own, FileReader.RealPath(target)))
            return false;
        // Link to a package manager's copy and do not copy it, so that the package manager's updates also update `go`.
        if (!OperatingSystem.IsWindows() && PackageManager.Of(own) is { KeepsOnePath: true } && !IsTransient(own))
            return ShimLinks.Point(target, StableNameOf(own));
        var isProgram = new FileInfo(target).LinkTarget is null && FileReader.IsExecutable(target);
        if (isProgram && ShimLinks.HaveSameContent(target, own))
            return false;
        Copy(own, target);
        return true;
    }

    private void Copy(string own, string target)
    {
        using var program = new InstalledProgram(target, reporter);
        var before = File.Exists(target) ? InstalledProgram.VersionOf(target) : null;
        program.Stage(own);
        var now = program.Swap(expected: null);
        names.Releases.ForgetCopies();
        if (before is not null && now < before)
            reporter.Warn(
                $"goshim {before} was replaced by the older {now}",
                "`goshim selfupdate --rollback` puts it back"
            );
    }

    /// <summary>
    /// Finds the package manager's link to this executable, usually on PATH. That link survives an update, while the
    /// folder of one version may not.
    /// </summary>
    private string StableNameOf(string own)
    {
        var candidates = Command.FindOnPath("goshim", environment.Variable("PATH")).ToList();
        if (own.Split("/.store/") is [var dotnetTools, _])
            candidates.Add(Path.Join(dotnetTools, "goshim"));
        return candidates.Find(name => FileReader.RealPath(name) == own) ?? own;
    }

    private void WarnOfGoAhead()
    {
        if (userPath.GoAhead() is not { } other)
            return;
        reporter.Warn(
            $"{other} is on the system's PATH, which comes before yours, so `go` will still be that one",
            $"uninstall that Go, or as an administrator take {Path.GetDirectoryName(other)} "
                + "out of Path under \"Edit the system environment variables\""
        );
    }

    private List<string> AddForGitHubActions()
    {
        var pathFile = AppendOnce("GITHUB_PATH", home.Bin);
        var variablesFile = home.IsDefault(environment)
            ? null
            : AppendOnce("GITHUB_ENV", $"{Home.Variable}={home.Root}");
        return [.. new[] { pathFile, variablesFile }.OfType<string>()];
    }

    /// <returns>The path of the file that the variable names, if the line was added; otherwise null.</returns>
    private string? AppendOnce(string variable, string line)
    {
        if (environment.Variable(variable) is not { } path)
            return null;
        if (File.Exists(path) && File.ReadLines(path).Contains(line))
            return null;
        File.AppendAllText(path, line + "\n");
        return path;
    }
}
