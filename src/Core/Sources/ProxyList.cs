using GoShim.Core.Configuration;
using GoShim.Core.Network;

namespace GoShim.Core.Sources;

/// <summary>One entry of GOPROXY.</summary>
/// <param name="Address">Null for `direct`.</param>
/// <param name="PassesOnAnyError">
/// True when a "|" follows it. After a comma, only "not found" passes to the next.
/// </param>
public sealed record ProxyEntry(Address? Address, bool PassesOnAnyError)
{
    /// <summary>Toolchains have no repository, so `direct` means the proxy that go.dev runs for them.</summary>
    public Address ForToolchains => Address ?? Address.Parse("https://go.dev/dl/mod");
}

/// <summary>GOPROXY, in Go's list syntax.</summary>
public static class ProxyList
{
    private const string Default = "https://proxy.golang.org,direct";

    public static List<ProxyEntry> Parse(GoValue? value)
    {
        List<ProxyEntry> entries = [];
        for (var rest = value?.Text ?? Default; rest != ""; )
        {
            var end = rest.IndexOfAny([',', '|']);
            var (word, anyError) = ((end < 0 ? rest : rest[..end]).Trim(), end >= 0 && rest[end] == '|');
            rest = end < 0 ? "" : rest[(end + 1)..];
            if (word == "off")
                return entries;
            if (word == "direct")
                return [.. entries, new(null, anyError)];
            if (word != "")
                entries.Add(
                    new(
                        ParseAddress(word)
                            ?? throw Invalid(
                                value!,
                                $"holds {Address.Mention(word, value!.Text)}, which is not a proxy's URL"
                            ),
                        anyError
                    )
                );
        }
        return entries.Count > 0 ? entries : throw Invalid(value!, "names no proxy");
    }

    /// <summary>
    /// Asks each entry in turn, passing on as the separators allow, and throws the last failure if none answers.
    /// </summary>
    public static T First<T>(IReadOnlyList<ProxyEntry> entries, Func<ProxyEntry, T> ask, IReporter reporter)
    {
        for (var index = 0; index < entries.Count; index++)
        {
            try
            {
                return ask(entries[index]);
            }
            catch (SourceException failure)
                when (index + 1 < entries.Count
                    && (failure.Kind == SourceFailure.Absent || entries[index].PassesOnAnyError)
                )
            {
                if (failure.Kind == SourceFailure.Rejected)
                    reporter.Warn(failure.Message, "trying the next proxy");
            }
        }
        throw SourceException.Unreachable(
            "GOPROXY is off",
            "set GOPROXY to a module proxy, or give goshim an `origin`"
        );
    }

    private static Address? ParseAddress(string word) =>
        word.Contains("://", StringComparison.Ordinal) ? Address.TryParse(word)
        : !Path.IsPathRooted(word) && word.AsSpan().ContainsAny(".:/") ? Address.TryParse("https://" + word)
        : null;

    private static SourceException Invalid(GoValue value, string problem) =>
        new(
            SourceFailure.Unreachable,
            $"{value.Place} {problem}",
            "write URLs, `direct` or `off`, with commas between them"
        );
}
