using GoShim.Core.Formats;

namespace GoShim.Core.Places;

public enum PlaceFormat
{
    /// <summary>go.mod or go.work.</summary>
    Module,
    Pin,
    Dockerfile,
    Workflow,
    GitLab,
    Compose,
}

/// <summary>Tells from a file's path whether it can name a Go.</summary>
public static class PlaceFormats
{
    private static readonly string[] DockerNames = ["dockerfile", "containerfile"];

    /// <summary>The endings of files that are about a Dockerfile, or are a stale copy of one.</summary>
    private static readonly string[] OtherEndings =
        "bak dockerignore go golden html js json md orig png py rb rej rs rst sh snap svg swp ts yaml yml".Split(' ');

    /// <returns>Null for any other file.</returns>
    public static PlaceFormat? Of(string folder, string name)
    {
        if (name is "go.mod" or "go.work")
            return PlaceFormat.Module;
        if (PinFile.Names.Contains(name) || MiseFormat.IsSharedFile(folder, name))
            return PlaceFormat.Pin;
        if (name.EndsWith(".yml", StringComparison.Ordinal) || name.EndsWith(".yaml", StringComparison.Ordinal))
            return OfYaml(folder.Split(Path.DirectorySeparatorChar), Path.GetFileNameWithoutExtension(name));
        return IsDockerfile(name) ? PlaceFormat.Dockerfile : null;
    }

    private static PlaceFormat? OfYaml(string[] folders, string stem)
    {
        if (folders is [.., ".github" or ".gitea" or ".forgejo", "workflows"] || stem == "action")
            return PlaceFormat.Workflow;
        if (
            stem.Contains("gitlab-ci", StringComparison.Ordinal)
            || folders.Any(name => name is ".gitlab" or ".gitlab-ci")
        )
            return PlaceFormat.GitLab;
        return stem.Split('.', '-', '_').Contains("compose") ? PlaceFormat.Compose : null;
    }

    /// <summary>Such as Dockerfile, Dockerfile.dev, Containerfile-arm64 and build.dockerfile.</summary>
    private static bool IsDockerfile(string name)
    {
        if (!name.Contains("erfile", StringComparison.OrdinalIgnoreCase) || name.EndsWith('~'))
            return false;
        var words = name.ToLowerInvariant().Split('.', '-', '_');
        var isOtherFile = OtherEndings.Contains(Path.GetExtension(name).TrimStart('.'));
        return words.Any(DockerNames.Contains) && !isOtherFile;
    }
}
