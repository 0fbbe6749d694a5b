using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.OwnReleases;
using GoShim.Core.Projects;
using GoShim.Core.Text;

namespace GoShim.Automation.Wrapper;

/// <summary>Writes a GitHub workflow that tests each push, audits its Go each week, and releases each tag.</summary>
public sealed class WorkflowWriter(
    OwnBuild build,
    Settings settings,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <summary>The file names to try, in order. GitHub's own starter workflow is also called go.yml.</summary>
    private static readonly string[] FileNames = ["go.yml", "goshim.yml"];

    /// <param name="folder">Where the project's tasks are.</param>
    /// <returns>The workflow's path; null if a goshim workflow already exists, or both file names are taken.</returns>
    public string? Write(ProjectEdit edit, Project project, string folder)
    {
        var places = FileNames.Select(name => Path.Join(project.Root, ".github", "workflows", name)).ToList();
        var path = places.Find(place => !Path.Exists(place));
        if (path is null || places.Exists(UsesGoshim))
            return null;
        var hasWrapper = environment.Files.Exists(Path.Join(project.Root, "gow"));
        var values = new Dictionary<string, string>
        {
            ["INSTALL"] = hasWrapper ? "" : InstallStep(),
            ["GOSHIM"] = hasWrapper ? $"{WrapperFrom(folder, project.Root)} goshim" : "goshim",
            ["FOLDER"] = SafeText.InWorkflow(Paths.PortableName(project.Root, folder)),
            ["TAGS"] = "",
            ["RELEASE"] = "",
        };
        if (IsLibrary(project, folder))
            reporter.Notice("there is no main package here, so the workflow has no release job");
        else
            AddRelease(values, project, Paths.Same(folder, project.Root) ? "" : new GitCheckout(folder).TagPrefix);
        edit.WriteBelow(project.Root, path, Template.Fill("workflow.yml", values));
        return path;
    }

    /// <summary>
    /// Only a tag with a full version starts the release job. A moving tag such as v1 is not a release.
    /// </summary>
    private static void AddRelease(Dictionary<string, string> values, Project project, string tagPrefix)
    {
        var escaped = string.Concat(
            tagPrefix.Select(letter => @"*?+[]!\".Contains(letter) ? $"\\{letter}" : $"{letter}")
        );
        values["TAGS"] = $"    tags: [{SafeText.InWorkflow($"{escaped}v[0-9]+.[0-9]+.[0-9]+*")}]\n";
        bool PublishesTo(string name) =>
            project.Documents.Any(document => document.Root[ReleaseSpec.Table]?["publish"]?[name] is not null);
        var mayBeTrustedPublisher = PublishesTo("npm") || PublishesTo("pypi");
        values["IDENTITY"] = mayBeTrustedPublisher ? "      id-token: write # For trusted publishing.\n" : "";
        values["TOKENS"] = PublishesTo("gitea") ? "          GITEA_TOKEN: ${{ secrets.GITEA_TOKEN }}\n" : "";
        values["RELEASE"] = Template.Fill("release-job.yml", values);
    }

    /// <summary>The wrapper's path from the folder that the steps run in, such as ./gow or ../gow.</summary>
    private static string WrapperFrom(string folder, string root) => $"{Paths.PortableName(folder, root)}/gow";

    /// <summary>True if the folder has Go code but no main package, and there is no [release] table.</summary>
    private static bool IsLibrary(Project project, string folder)
    {
        if (project.Documents.Any(document => document.Root[ReleaseSpec.Table] is not null))
            return false;
        var packages = ModuleScan.GoFiles(folder).Select(PackageOf).OfType<string>().Distinct().ToList();
        return packages.Count > 0 && !packages.Contains("main");
    }

    /// <returns>The file's package name; null if it has none, or is marked `//go:build ignore`.</returns>
    private static string? PackageOf(string goFile)
    {
        foreach (var line in TextFile.Decode(FileReader.Start(goFile, 16 << 10)).Text.Split('\n'))
        {
            var words = TextFile.Words(line);
            if (words is ["//go:build", "ignore"])
                return null;
            if (words is ["package", var name, ..])
                return name.TrimEnd(';');
        }
        return null;
    }

    private static bool UsesGoshim(string workflow) =>
        FileReader.Read(workflow, Limits.SmallFile).AsSpan().IndexOf("goshim"u8) >= 0;

    private string InstallStep()
    {
        var url = build.ValueOf(Setting.UpdateUrl, settings).Items is [var first, ..] ? Address.TryParse(first) : null;
        if ($"{url}".TrimEnd('/').Split('/') is ["https:", "", "github.com", var owner, var repository, "releases"])
            return Template.Fill("action-step.yml", new() { ["ACTION"] = $"{owner}/{repository}@{build.Version.Tag}" });
        var isKnown = url is { IsLocal: false };
        if (!isKnown)
            reporter.Warn(
                "this goshim knows of no server with its releases, so the workflow cannot install it yet",
                "set the repository's Actions variable GOSHIM_URL to the address of goshim's releases"
            );
        var releases = isKnown ? SafeText.InWorkflow($"{url}".TrimEnd('/')) : "${{ vars.GOSHIM_URL }}";
        return Template.Fill("install-step.yml", new() { ["RELEASES"] = releases, ["KEYS"] = KeysLine() });
    }

    /// <summary>The installer that a team hosts for itself has no keys of its own.</summary>
    private string KeysLine()
    {
        var keys = settings[Setting.UpdateKeys].Items;
        return keys is [] ? "" : $"          GOSHIM_UPDATE_KEYS: {SafeText.InWorkflow(string.Join(',', keys))}\n";
    }
}
