using GoShim.Core.Configuration;
using GoShim.Core.Network;

namespace GoShim.Core.Sources;

/// <summary>One entry of GOPROXY.</summary>
/// <param name="Address">Null for `direct`.</param>
/// <param name="PassesOnAnyError">
/// True when a "|" follows the entry: any error leads to the next entry. After a comma, only "not found" does.
/// </param>
public sealed record ProxyEntry(Address? Address, bool PassesOnAnyError)
{
    /// <summary>Toolchains have no repository, so `direct` means the proxy that go.dev runs for them.</summary>
    public Address ForToolchains => Address ?? Address.Parse("https://go.dev/dl/mod");
}

/// <summary>GOPROXY, in Go's list syntax.</summary>
public sealed class ProxyList(GoEnvironment go, IReporter reporter)
{
    private const string Default = "https://proxy.golang.org,direct";

    private sealed record Word(string Text, bool PassesOnAnyError);

    /// <summary>Empty when GOPROXY is off.</summary>
    public IReadOnlyList<ProxyEntry> Entries => field ??= Parse(go["GOPROXY"]);

    public static List<ProxyEntry> Parse(GoValue? value)
    {
        value ??= new(Default, "GOPROXY", FromFile: false);
        List<ProxyEntry> entries = [];
        foreach (var (word, passesOnAnyError) in WordsOf(value.Text))
        {
            if (word == "off")
                return entries;
            if (word == "direct")
                return [.. entries, new(null, passesOnAnyError)];
            entries.Add(new(AddressOf(word, value), passesOnAnyError));
        }
        return entries.Count > 0 ? entries : throw Invalid(value, "names no proxy");
    }

    /// <summary>
    /// Adds an entry after the user's proxies. Go reports the last "not found" error, so the list must still end with
    /// one of the user's entries. For example, "A,B" becomes "A,B,NEW,B", and "A|direct" becomes "A|NEW,direct".
    /// </summary>
    public static string WithLastResort(string list, string resort)
    {
        var words = WordsOf(list);
        var proxies = words.TakeWhile(word => word.Text is not ("off" or "direct")).ToList();
        if (proxies.Count == 0)
            return list;
        var last = words.ElementAtOrDefault(proxies.Count) ?? proxies[^1];
        var separated = proxies.Select(proxy => proxy.Text + (proxy.PassesOnAnyError ? '|' : ','));
        return $"{string.Concat(separated)}{resort},{last.Text}";
    }

    /// <summary>
    /// Tries each entry in order, and continues after a failure if the entry's separator allows it. Throws the last
    /// failure if no entry answers.
    /// </summary>
    public void TryInTurn(Action<ProxyEntry> ask)
    {
        if (Entries.Count == 0)
            throw Off();
        foreach (var entry in Entries.SkipLast(1))
        {
            try
            {
                ask(entry);
                return;
            }
            catch (SourceException failure) when (failure.Kind == SourceFailure.Absent || entry.PassesOnAnyError)
            {
                if (failure.Kind == SourceFailure.Rejected)
                    reporter.Warn(failure.Message, "trying the next proxy");
            }
        }
        ask(Entries[^1]);
    }

    internal static SourceException Off() =>
        SourceException.Unreachable("GOPROXY is off", "set GOPROXY to a module proxy, or give goshim an `origin`");

    private static List<Word> WordsOf(string list)
    {
        List<Word> words = [];
        foreach (var range in list.AsSpan().SplitAny(',', '|'))
        {
            if (list[range].Trim() is { Length: > 0 } text)
                words.Add(new(text, PassesOnAnyError: list.AsSpan(range.End).StartsWith('|')));
        }
        return words;
    }

    private static Address AddressOf(string word, GoValue value) =>
        TryParseAddress(word)?.WithHiddenPath()
        ?? throw Invalid(value, $"holds {Address.Mention(word, value.Text, "an address")}, which is not a proxy's URL");

    private static Address? TryParseAddress(string word)
    {
        if (word.Contains("://", StringComparison.Ordinal))
            return Address.TryParse(word);
        var looksLikeHost = !Path.IsPathRooted(word) && word.AsSpan().ContainsAny(".:/");
        return looksLikeHost ? Address.TryParse("https://" + word) : null;
    }

    private static SourceException Invalid(GoValue value, string problem) =>
        SourceException.Unreachable(
            $"{value.Place} {problem}",
            "write URLs, `direct` or `off`, with commas between them"
        );
}
