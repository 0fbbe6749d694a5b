using GoShim.Core.Versions;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>The parsed file name of a program that was built elsewhere: NAME-GOOS-GOARCH[-musl][.exe].</summary>
public sealed record PrebuiltName(Platform Platform, bool Musl)
{
    /// <returns>Null if the file name does not have that form.</returns>
    public static PrebuiltName? Parse(string fileName, string name)
    {
        if (!fileName.StartsWith(name + "-", StringComparison.Ordinal))
            return null;
        var suffix = fileName[(name.Length + 1)..].Replace(".exe", "");
        var platform = Platform.TryParse(suffix.Replace("-musl", ""));
        return platform is null ? null : new(platform, suffix.EndsWith("-musl", StringComparison.Ordinal));
    }
}
