using System.Text.RegularExpressions;

namespace GoShim.Tests.Docs;

public sealed class LinkTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_every_anchor_to_a_heading()
    {
        var links = Manual.Pages.SelectMany(page => LinksOf(page).Select(link => (Page: page, Link: link))).ToList();
        Assert.InRange(links.Count, 100, int.MaxValue);
        Assert.Empty(links.Where(each => !Exists(each.Page, each.Link)).Select(each => $"{each.Page}: {each.Link}"));
    }

    [Fact]
    public void The_index_lists_every_page_of_the_manual()
    {
        var pages = Manual.Pages.Where(page => page.StartsWith("docs", StringComparison.Ordinal));
        var listed = LinksOf("docs/README.md").Append("README.md").Select(link => Path.Join("docs", link));
        Assert.Empty(pages.Select(Path.GetFullPath).Except(listed.Select(Path.GetFullPath)));
    }

    private static IEnumerable<string> LinksOf(string page) =>
        Regex
            .Matches(Manual.Prose(page), @"\]\(([^)\s]+)\)")
            .Select(match => match.Groups[1].Value)
            .Where(link => !link.StartsWith("https://", StringComparison.Ordinal));

    private static bool Exists(string page, string link)
    {
        var parts = link.Split('#');
        var target = parts[0] == "" ? page : Path.Join(Path.GetDirectoryName(page), parts[0]);
        return Path.Exists(Checkout.PathOf(target)) && (parts.Length == 1 || AnchorsOf(target).Contains(parts[1]));
    }

    /// <summary>As GitHub makes them: in lower case, without punctuation, and with hyphens for spaces.</summary>
    private static IEnumerable<string> AnchorsOf(string page) =>
        Regex
            .Matches(Manual.Prose(page), "(?m)^#+ (.*)")
            .Select(heading =>
                Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w\- ]", "").Replace(' ', '-')
            );
}
