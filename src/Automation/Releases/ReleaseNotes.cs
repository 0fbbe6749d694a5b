using System.IO.Enumeration;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>A version's notes, in Markdown: its section of CHANGELOG.md, else its commits.</summary>
public sealed class ReleaseNotes(GitCheckout checkout, ReleaseSpec spec)
{
    private const string Changelog = "CHANGELOG.md";
    private const string Breaking = "Breaking changes",
        Features = "Features",
        Fixes = "Fixes",
        Others = "Other changes";
    private static readonly string[] Headings = [Breaking, Features, Fixes, Others];

    /// <summary>A commit's line, and the heading that it goes under.</summary>
    private sealed record Change(string Heading, string Line);

    /// <param name="version">Null for the tag on HEAD or, if it has none, for what is not released yet.</param>
    public string Of(SemanticVersion? version)
    {
        if (version is null)
            return At("HEAD", checkout.TagsAt("HEAD").FirstOrDefault()?.Version);
        return At(checkout.TagOf(version) is { } tag ? $"refs/tags/{tag.Name}" : "HEAD", version);
    }

    public string At(string revision, SemanticVersion? version)
    {
        var changelog = checkout.FileAt(revision, Changelog) ?? "";
        return SectionOf(changelog, version) ?? FromCommits(revision, version);
    }

    /// <returns>The changelog's section for the version; null if that section is missing or empty.</returns>
    public static string? SectionOf(string changelog, SemanticVersion? version)
    {
        List<string> section = [];
        var ownLevel = 0;
        var inCode = false;
        foreach (var line in changelog.ReplaceLineEndings("\n").Split('\n'))
        {
            inCode ^= line.StartsWith("```", StringComparison.Ordinal);
            var level = inCode ? 0 : LevelOf(line);
            // Some changelogs give a patch a deeper heading than a minor release.
            if (ownLevel > 0 && level > 0 && (level <= ownLevel || LeadsWithVersion(line)))
                break;
            if (ownLevel > 0)
                section.Add(line);
            else if (level > 0 && IsHeadingOf(line, version))
                ownLevel = level;
        }
        var text = string.Join('\n', section).Trim('\n', ' ');
        return text == "" ? null : text + "\n";
    }

    /// <returns>The level of a Markdown heading; 0 if the line is not a heading.</returns>
    private static int LevelOf(string line) => line.TrimStart('#') is [' ', ..] rest ? line.Length - rest.Length : 0;

    private static bool IsHeadingOf(string heading, SemanticVersion? version) =>
        version is null
            ? heading.Contains("unreleased", StringComparison.OrdinalIgnoreCase)
            : VersionIn(heading) == version;

    /// <summary>The first version in the heading. A link later in the heading may name the previous version.</summary>
    private static SemanticVersion? VersionIn(string heading) =>
        WordsOf(heading).Select(SemanticVersion.TryParse).FirstOrDefault(version => version is not null);

    /// <summary>True for "1.2.0" and "Version 1.2.0", and not for "Upgrading from 1.2.0".</summary>
    private static bool LeadsWithVersion(string heading)
    {
        var words = WordsOf(heading).SkipWhile(word => word.ToLowerInvariant() is "version" or "release");
        return SemanticVersion.TryParse(words.FirstOrDefault() ?? "") is not null;
    }

    private static string[] WordsOf(string heading)
    {
        char[] separators = ['#', ' ', '[', ']', '(', ')', ':', '*', '/', ','];
        return heading.Split("](")[0].Split(separators, StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>Parses a commit's subject in the Conventional Commits format: TYPE(SCOPE)!: TEXT.</summary>
    private static Change ChangeOf(CommitMessage commit)
    {
        var lead =
            commit.Subject.Split(": ", 2) is [var before, _] && !before.Split('(')[0].Contains(' ') ? before : "";
        var isBreaking = lead.EndsWith('!') || commit.Body.Contains("BREAKING CHANGE:", StringComparison.Ordinal);
        var heading = lead.TrimEnd('!').Split('(')[0].ToLowerInvariant() switch
        {
            _ when isBreaking => Breaking,
            "feat" => Features,
            "fix" => Fixes,
            _ => Others,
        };
        return new(heading, $"- {commit.Subject} ({commit.Hash[..7]})\n");
    }

    private string FromCommits(string revision, SemanticVersion? version)
    {
        var commits = checkout.Log(TagBefore(revision, version)?.Name, revision).Where(commit => !IsExcluded(commit));
        var changes = commits.Select(ChangeOf).ToLookup(change => change.Heading, change => change.Line);
        var sections = Headings
            .Where(changes.Contains)
            .Select(heading => $"### {TitleOf(heading)}\n\n{string.Concat(changes[heading])}");
        return string.Join('\n', sections);

        string TitleOf(string heading) => heading == Others && changes.Count == 1 ? "Changes" : heading;
    }

    /// <summary>
    /// The tag that the notes start after. For a final release, prerelease tags are ignored, so that its notes include
    /// the changes of its prereleases.
    /// </summary>
    private VersionTag? TagBefore(string revision, SemanticVersion? version)
    {
        var earlier = checkout.TagsUpTo(revision).Where(tag => version is null || tag.Version < version);
        return earlier.FirstOrDefault(tag => version?.IsPrerelease != false || !tag.Version.IsPrerelease);
    }

    private bool IsExcluded(CommitMessage commit) =>
        spec.NotesExclude.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, commit.Subject));
}
