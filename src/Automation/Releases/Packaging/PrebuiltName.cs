using GoShim.Core.Versions;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>What the name of a program that was built elsewhere says: NAME-GOOS-GOARCH[-musl][.exe].</summary>
public sealed record PrebuiltName(Platform Platform, bool Musl)
{
    /// <returns>Null if the file is not named so.</returns>
    public static PrebuiltName? Parse(string fileName, string name)
    {
        if (!fileName.StartsWith(name + "-", StringComparison.Ordinal))
            return null;
        var suffix = fileName[(name.Length + 1)..].Replace(".exe", "");
        var platform = Platform.TryParse(suffix.Replace("-musl", ""));
        return platform is null ? null : new(platform, suffix.EndsWith("-musl", StringComparison.Ordinal));
    }
}
