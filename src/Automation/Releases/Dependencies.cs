using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Calls;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Trust;

namespace GoShim.Automation.Releases;

/// <summary>
/// Downloads a release's modules, and checks the copies in the module cache. A build checks go.sum only against the
/// hash that was noted when a module was downloaded, and not against its files.
/// </summary>
internal sealed class Dependencies(ReleaseSource source, ReleaseGo go)
{
    private const string Changed = "the module cache has been changed";
    private const string Remedy = "run `go clean -modcache`, and run this again; the output folder is unchanged";

    private bool isCacheVerified;

    private List<VariableChange> Variables => source.Spec.VariablesForAll();

    private string ModuleCache =>
        field ??= string.Concat(go.Run("cannot find the module cache", Variables, "env", "GOMODCACHE"));

    /// <summary>
    /// Runs `go mod verify`, once. A module that is downloaded later is checked as it arrives. A vendored project is
    /// left to <see cref="Download"/>, because this would need the network, and its build does not.
    /// </summary>
    /// <param name="mayWait">
    /// True to try again later if go.mod cannot be loaded, because a task may yet tidy it.
    /// </param>
    public void VerifyCache(bool mayWait)
    {
        if (isCacheVerified || source.IsVendored)
            return;
        var result = go.Try(Variables, ["mod", "verify"]);
        var complaints = result.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        if (Array.Exists(complaints, IsOfDamage))
            throw new GoShimException(Changed + result.Transcript, Remedy);
        isCacheVerified = result.ExitCode == 0 || Array.Exists(complaints, IsOfWorkspaceMember);
        if (!isCacheVerified && !mayWait)
            ReleaseGo.LinesOf(result, "`go mod verify` cannot check the dependencies");
    }

    /// <summary>
    /// Also hashes the modules that `go mod verify` has not: one that replaces another, which it overlooks, and those
    /// of a vendored project, which a task may have copied from the cache.
    /// </summary>
    public void Download(List<Target> targets, List<MainPackage> packages)
    {
        const string Module = "{{if .Version}}{{.Path}} {{.Version}}{{end}}";
        var template =
            "{{with .Module}}{{with .Replace}}"
            + Module
            + "{{else}}"
            + (isCacheVerified ? "" : Module)
            + "{{end}}{{end}}";
        string[] list =
        [
            "list",
            "-deps",
            .. go.Stamping(isOn: false),
            "-tags",
            go.Tags,
            "-f",
            template,
            "--",
            .. packages.Select(package => package.ImportPath),
        ];
        var lines = targets.SelectMany(target =>
            go.Run($"the build for {target} failed", go.VariablesFor(target), list)
        );
        foreach (var words in lines.Distinct().Select(line => line.Split(' ')))
            RequireUnchanged(path: words[0], version: words[1]);
    }

    /// <summary>Older versions of Go look for a workspace's own modules, which have no version, in the cache.</summary>
    private static bool IsOfWorkspaceMember(string complaint) =>
        complaint.Contains(" : missing ziphash", StringComparison.Ordinal);

    private static bool IsOfDamage(string complaint) =>
        complaint.Contains("has been modified", StringComparison.Ordinal)
        || (complaint.Contains("missing ziphash", StringComparison.Ordinal) && !IsOfWorkspaceMember(complaint));

    private void RequireUnchanged(string path, string version)
    {
        var (escapedPath, escapedVersion) = (RemotePackage.Escaped(path), RemotePackage.Escaped(version));
        var folder = Path.Join(ModuleCache, $"{escapedPath}@{escapedVersion}");
        var noted = Path.Join(ModuleCache, "cache", "download", escapedPath, "@v", $"{escapedVersion}.ziphash");
        if (!Directory.Exists(folder) || !File.Exists(noted))
            return;
        FileHashCollection files =
        [
            .. FileTree.FileNames(folder).Select(name => new FileHash(name, Sha256.OfFile(Path.Join(folder, name)))),
        ];
        if (ModuleHash.Of($"{path}@{version}/", files) != File.ReadAllText(noted).Trim())
            throw new GoShimException($"{Changed}: {folder} is not {path} {version}", Remedy);
    }
}
