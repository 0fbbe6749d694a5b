using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Projects;
using GoShim.Core.Text;
using GoShim.Updater.Updating;

namespace GoShim.Automation.Wrapper;

/// <summary>Writes a GitHub workflow that tests each push, and releases each tag.</summary>
public sealed class WorkflowWriter(OwnBuild build, Settings settings, IReporter reporter)
{
    /// <summary>The first is also what GitHub's own starter workflow is called.</summary>
    private static readonly string[] FileNames = ["go.yml", "goshim.yml"];

    /// <param name="folder">Where the project's tasks are.</param>
    /// <returns>Its path; null if there is one already.</returns>
    public string? Write(Project project, string folder)
    {
        var places = FileNames.Select(name => Path.Join(project.Root, ".github", "workflows", name)).ToList();
        var path = places.Find(place => !Path.Exists(place));
        if (path is null || places.Exists(UsesGoshim))
            return null;
        var tagPrefix = Paths.Same(folder, project.Root) ? "" : new GitCheckout(folder).TagPrefix;
        var isRelease = $"startsWith(github.ref, 'refs/tags/{tagPrefix.Replace("'", "''")}v')";
        var wrapper = Path.Join(project.Root, "gow");
        var hasWrapper = File.Exists(wrapper);
        var values = new Dictionary<string, string>
        {
            ["INSTALL"] = hasWrapper ? "" : $"      - {InstallStep()}\n",
            ["GOSHIM"] = hasWrapper ? "$GITHUB_WORKSPACE/gow goshim" : "goshim",
            ["IS-RELEASE"] = TomlEditor.Quote(isRelease),
            ["TAG-PREFIX"] = tagPrefix.ReplaceLineEndings(" "),
            ["FOLDER"] = TomlEditor.Quote(Paths.PortableName(project.Root, folder)),
        };
        AtomicFile.WriteText(path, Template.Fill("workflow.yml", values));
        return path;
    }

    private static bool UsesGoshim(string workflow) =>
        FileReader.Read(workflow, Limits.SmallFile).AsSpan().IndexOf("goshim"u8) >= 0;

    private string InstallStep()
    {
        var url = build.ValueOf(Setting.UpdateUrl, settings).Items is [var first, ..] ? Address.TryParse(first) : null;
        if ($"{url}".TrimEnd('/').Split('/') is ["https:", "", "github.com", var owner, var repository, "releases"])
            return $"uses: {owner}/{repository}@{build.Version.Tag}";
        var isKnown = url is { IsLocal: false };
        if (!isKnown)
            reporter.Warn(
                "this goshim does not know where its releases are",
                "give the repository a variable GOSHIM_URL that says where"
            );
        var releases = isKnown ? $"{url}".TrimEnd('/') : "${{ vars.GOSHIM_URL }}";
        return $"run: curl -fsSL \"{releases}/latest/download/install.sh\" | sh";
    }
}
