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
        "bak dockerignore golden html json md orig png rej rst snap svg swp".Split(' ');

    /// <summary>Dockerfile.go builds a Go program, and dockerfile.go is one.</summary>
    private static readonly string[] Languages = ["go", "js", "py", "rb", "rs", "sh", "ts"];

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
        if (stem.Split('.', '-', '_').Contains("compose"))
            return PlaceFormat.Compose;
        var isOfGitLab =
            stem.Contains("gitlab-ci", StringComparison.Ordinal)
            || folders.Any(name => name is ".gitlab" or ".gitlab-ci");
        return isOfGitLab ? PlaceFormat.GitLab : null;
    }

    /// <summary>Such as Dockerfile, Dockerfile.dev, Containerfile-arm64 and build.dockerfile.</summary>
    private static bool IsDockerfile(string name)
    {
        if (!name.Contains("erfile", StringComparison.OrdinalIgnoreCase) || name.EndsWith('~'))
            return false;
        var words = name.ToLowerInvariant().Split('.', '-', '_');
        var ending = Path.GetExtension(name).TrimStart('.');
        var isSource = Languages.Contains(ending) && !char.IsUpper(name[0]);
        return words.Any(DockerNames.Contains) && !OtherEndings.Contains(ending) && !isSource;
    }
}
