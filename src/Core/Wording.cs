namespace GoShim.Core;

/// <summary>Formats the common parts of messages: quotations, sizes, counts and suggestions.</summary>
public static class Wording
{
    private const int LongestQuote = 60;

    public static string Quote(string text) => $"\"{Excerpt(text)}\"";

    /// <summary>Shortens text that came from outside goshim so that it fits in a message, on one line.</summary>
    public static string Excerpt(string text)
    {
        var start = text.Length > LongestQuote ? $"{text[..LongestQuote]}..." : text;
        return start.Replace("\n", "\\n");
    }

    /// <summary>A path as one word of a command that the user may paste into a shell.</summary>
    public static string ShellWord(string path)
    {
        var harmlessMarks = OperatingSystem.IsWindows() ? @"/._-+:@~\" : "/._-+:@";
        if (path.All(letter => char.IsLetterOrDigit(letter) || harmlessMarks.Contains(letter)))
            return path;
        return OperatingSystem.IsWindows() ? $"\"{path}\"" : "'" + path.Replace("'", @"'\''") + "'";
    }

    public static string Size(long bytes) =>
        bytes switch
        {
            >= 1_000_000_000 => $"{bytes / 1e9:0.0} GB",
            >= 1_000_000 => $"{bytes / 1e6:0.0} MB",
            _ => $"{Math.Ceiling(bytes / 1e3)} kB",
        };

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>
    /// A suffix for a message that says where a request came from, such as " (asked for by go.mod:3)". Empty if that is
    /// not known.
    /// </summary>
    public static string AskedBy(object? asker) => asker is null ? "" : $" (asked for by {asker})";

    /// <summary>
    /// Returns "did you mean `x`?" for the closest candidate, if the typed text looks like a typo or an abbreviation of
    /// a candidate. Otherwise returns null.
    /// </summary>
    public static string? DidYouMean(string typed, IEnumerable<string> candidates)
    {
        if (typed.Length > LongestQuote)
            return null;
        var closest = candidates
            .Where(candidate => candidate.Length <= 2 * LongestQuote && IsNear(typed, candidate))
            .MinBy(candidate => Distance(typed, candidate));
        return closest is null ? null : $"did you mean `{closest}`?";
    }

    private static bool IsNear(string typed, string candidate)
    {
        var allowedEdits = Math.Max(1, (typed.Length + 1) / 3);
        var isAbbreviation = typed.Length > 2 && candidate.StartsWith(typed, StringComparison.Ordinal);
        return isAbbreviation || Distance(typed, candidate) <= allowedEdits;
    }

    /// <summary>Edit distance, where case is ignored and swapping two neighbours counts as one edit.</summary>
    private static int Distance(string left, string right)
    {
        left = left.ToLowerInvariant();
        right = right.ToLowerInvariant();
        var cost = new int[left.Length + 1, right.Length + 1];
        for (var i = 0; i <= left.Length; i++)
        {
            for (var j = 0; j <= right.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }
                var byAddingOrDropping = Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1;
                var byReplacing = cost[i - 1, j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(byAddingOrDropping, byReplacing);

                var areSwapped = i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1];
                if (areSwapped)
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }
        return cost[left.Length, right.Length];
    }
}
