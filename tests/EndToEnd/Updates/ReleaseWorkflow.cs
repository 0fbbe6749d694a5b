using System.Text.RegularExpressions;

namespace GoShim.Tests.Updates;

/// <summary>The GitHub workflows that release goshim.</summary>
public static class ReleaseWorkflow
{
    private static readonly string[] Files = [".github/workflows/release.yml", ".github/workflows/platforms.yml"];

    /// <summary>The steps of docs/updates.md that state a version in the sources, and tag it.</summary>
    public static string CommitAndTag(string version) =>
        $"sed -i 's|<Version>.*<|<Version>{version}<|' Directory.Build.props"
        + $" && git commit -qam 'fix: v{version}' && git tag v{version}";

    /// <summary>The one command of the workflows that has these words, as it runs for linux-amd64.</summary>
    public static string Command(string words)
    {
        var workflows = string.Concat(Files.Select(Checkout.PathOf).Select(File.ReadAllText));
        var command = Assert.Single(Regex.Matches(workflows, $"- run: (.* {words} .*)")).Groups[1].Value;
        return Regex.Replace(command, @"\$\{\{ matrix\.\w+ }}", "");
    }
}
