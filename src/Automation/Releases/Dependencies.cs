using System.Text.Json;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Text;
using GoShim.Core.Trust;

namespace GoShim.Automation.Releases;

/// <summary>
/// Downloads a release's modules, and checks the copies in the module cache. A build checks go.sum only against the
/// hash that was noted when a module was downloaded, and not against its files.
/// </summary>
internal sealed class Dependencies(ReleaseSource source, ReleaseGo go)
{
    private const string Remedy = "run `go clean -modcache`, and run this again; the output folder is unchanged";

    private bool isCacheVerified;

    /// <summary>Runs `go mod verify`, once. A module that is downloaded later is checked as it arrives.</summary>
    /// <param name="mayWait">
    /// True to try again later if go.mod cannot be loaded, because a task may yet tidy it.
    /// </param>
    public void VerifyCache(bool mayWait)
    {
        if (isCacheVerified || source.IsVendored)
            return;
        var result = go.Try([], ["mod", "verify"]);
        isCacheVerified = result.ExitCode == 0;
        string[] signsOfDamage = ["has been modified", "missing ziphash"];
        if (signsOfDamage.Any(result.Errors.Contains))
            throw new GoShimException($"the module cache has been changed{result.Transcript}", Remedy);
        if (!mayWait)
            ReleaseGo.LinesOf(result, "`go mod verify` cannot check the dependencies");
    }

    /// <summary>
    /// `go mod verify` overlooks a module that replaces another, such as a fork, so those are hashed here.
    /// </summary>
    public void Download(List<Target> targets, List<MainPackage> packages)
    {
        const string Replacements =
            "{{with .Module}}{{with .Replace}}{{if .Version}}{{.Path}}@{{.Version}}{{end}}{{end}}{{end}}";
        string[] list =
        [
            "list",
            "-deps",
            .. go.Stamping(isOn: false),
            "-tags",
            go.Tags,
            "-f",
            Replacements,
            "--",
            .. packages.Select(package => package.ImportPath),
        ];
        var replacements = targets
            .SelectMany(target => go.Run($"the build for {target} failed", go.VariablesFor(target), list))
            .Distinct()
            .ToList();
        if (!source.IsVendored)
            replacements.ForEach(RequireUnchanged);
    }

    private void RequireUnchanged(string module)
    {
        var answer = string.Concat(go.Run($"cannot check {module}", [], "mod", "download", "-json", module));
        using var document = JsonReading.TryParse(Encoding.UTF8.GetBytes(answer), JsonValueKind.Object)
            ?? throw new GoShimException($"`go mod download` does not describe {module}", Remedy);
        var folder = document.RootElement.Text("Dir");
        FileHashCollection files =
        [
            .. FileTree.FileNames(folder).Select(name => new FileHash(name, Sha256.OfFile(Path.Join(folder, name)))),
        ];
        if (ModuleHash.Of($"{module}/", files) != document.RootElement.Text("Sum"))
            throw new GoShimException($"the module cache has been changed: {folder} is not {module}", Remedy);
    }
}
