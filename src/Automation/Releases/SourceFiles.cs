using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>
/// Compares the export with the working tree. A pattern of go:embed, or a package, does not fail when only some of its
/// files are missing, so a file that git ignores would silently be left out of the release.
/// </summary>
internal sealed class SourceFiles(ReleaseSource source, ReleaseGo go, IReporter reporter)
{
    private const int MostShown = 5;
    private static readonly GoVersion FirstToEmbed = GoVersion.Parse("1.16");

    private static readonly string[] Kinds =
        "GoFiles CgoFiles CFiles CXXFiles MFiles HFiles FFiles SFiles SwigFiles SwigCXXFiles SysoFiles".Split(' ');

    private string Top => field ??= Real(source.BuildRequest.Checkout.Top);

    /// <summary>Call this after the `before` tasks, which may make such files.</summary>
    public void RequireAllExported(WorkFolder work, List<Target> targets, List<MainPackage> packages)
    {
        var read = targets.SelectMany(target => ReadInWorkingTree(work, target, packages)).Distinct();
        var missing = read.Where(path => File.Exists(path) && !IsExported(path, work))
            .Order(StringComparer.Ordinal)
            .ToList();
        // A snapshot is of HEAD, and has said so of whatever could be committed.
        if (source.BuildRequest.IsSnapshot && missing.FindAll(Git.WouldAdd) is [_, ..] uncommitted)
        {
            reporter.Warn($"the snapshot lacks {Describe(uncommitted)}");
            missing = [.. missing.Except(uncommitted)];
        }
        if (missing.FindAll(path => !Paths.IsWithin(path, Top)) is [_, ..] outside)
            throw new GoShimException(
                $"the build reads {Describe(outside)}, outside the repository",
                "remove the `replace` or `use` line that leads there, and commit"
            );
        if (missing.Count > 0)
            throw new GoShimException(
                $"a build in the working tree reads {Describe(missing)}, which the commit lacks",
                "commit it (`git add --force` takes an ignored file), "
                    + "make it in a task that `before` in [release] names, or delete it"
            );
    }

    private static string Real(string path) => FileReader.RealPath(path) ?? Paths.Clean(path);

    private string Describe(List<string> paths)
    {
        var names = paths
            .Take(MostShown)
            .Select(path => Paths.IsWithin(path, Top) ? Paths.PortableName(Top, path) : path);
        return string.Join(", ", names) + (paths.Count > MostShown ? $" and {paths.Count - MostShown} more" : "");
    }

    private bool IsExported(string path, WorkFolder work) =>
        Paths.IsWithin(path, Top) && File.Exists(Path.Join(work.Source, Path.GetRelativePath(Top, path)));

    /// <summary>Prints each file of each package that is neither Go's own nor from a published module.</summary>
    private string Template()
    {
        const string IsLocal =
            "{{$local := not .Standard}}{{with .Module}}{{if and .Version .Dir}}{{$local = false}}{{end}}"
            + "{{with .Replace}}{{if not .Version}}{{$local = true}}{{end}}{{end}}{{end}}";
        const string Profile = "{{if eq .Name \"main\"}}{{println (print .Dir \"/default.pgo\")}}{{end}}";
        var kinds = go.Toolchain.IsOlderThan(FirstToEmbed) ? Kinds : [.. Kinds, "EmbedFiles"];
        var files = kinds.Select(kind => "{{range ." + kind + "}}{{println (print $.Dir \"/\" .)}}{{end}}");
        return IsLocal + "{{if $local}}" + string.Concat(files) + Profile + "{{end}}";
    }

    /// <summary>
    /// The working tree is read with the commit's workspace and vendor folder, and not with the user's own.
    /// </summary>
    private IEnumerable<string> ReadInWorkingTree(WorkFolder work, Target target, List<MainPackage> packages)
    {
        var workspace = go.Workspace is { } folder
            ? Path.Join(Top, Path.GetRelativePath(work.Source, folder), "go.work")
            : null;
        List<VariableChange> variables =
        [
            .. go.VariablesFor(target),
            new("GOWORK", File.Exists(workspace) ? Paths.Clean(workspace) : "off"),
        ];
        string[] modules = source.IsVendored ? [] : ["-mod=readonly"];
        string[] flags = ["-e", "-deps", .. modules, .. go.Stamping(isOn: false), "-tags", go.Tags, "-f", Template()];
        var result = go.Try(
            variables,
            ["list", .. flags, "--", .. packages.Select(package => package.ImportPath)],
            Real(source.BuildRequest.Checkout.Folder)
        );
        return ReleaseGo
            .LinesOf(result, "cannot list the files that a build in the working tree reads")
            .Select(Paths.Clean);
    }
}
