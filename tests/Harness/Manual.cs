using System.Text.RegularExpressions;

namespace GoShim.Tests.Harness;

/// <summary>The project's Markdown files.</summary>
public static class Manual
{
    /// <summary>From the checkout's top.</summary>
    public static List<string> Pages =>
        [
            .. Directory
                .EnumerateDirectories(Checkout.Root)
                .Where(folder => Path.GetFileName(folder) is not ("artifacts" or ".git"))
                .SelectMany(folder => Directory.EnumerateFiles(folder, "*.md", SearchOption.AllDirectories))
                .Concat(Directory.EnumerateFiles(Checkout.Root, "*.md"))
                .Select(path => Path.GetRelativePath(Checkout.Root, path)),
        ];

    public static bool IsToBeRewritten => Environment.GetEnvironmentVariable("GOSHIM_TEST_REWRITE_DOCS") is not null;

    public static string Read(string page) => File.ReadAllText(Checkout.PathOf(page));

    /// <summary>The content of each fenced block of one language.</summary>
    public static List<string> Blocks(string page, string language) =>
        [.. Regex.Matches(Read(page), $"(?ms)^```{language}\n(.*?)^```$").Select(match => match.Groups[1].Value)];

    public static string Prose(string page) => Regex.Replace(Read(page), "(?ms)^```.*?^```$", "");
}
