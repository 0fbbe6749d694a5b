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

    /// <summary>Empty when GOPROXY is off.</summary>
    public IReadOnlyList<ProxyEntry> Entries => field ??= Parse(go["GOPROXY"]);

    public static List<ProxyEntry> Parse(GoValue? value)
    {
        value ??= new(Default, "GOPROXY", FromFile: false);
        List<ProxyEntry> entries = [];
        var text = value.Text.AsSpan();
        foreach (var range in text.SplitAny(',', '|'))
        {
            var word = text[range].Trim().ToString();
            var passesOnAnyError = text[range.End..].StartsWith('|');
            if (word == "off")
                return entries;
            if (word == "direct")
                return [.. entries, new(null, passesOnAnyError)];
            if (word != "")
                entries.Add(new(AddressOf(word, value), passesOnAnyError));
        }
        return entries.Count > 0 ? entries : throw Invalid(value, "names no proxy");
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

    private static Address AddressOf(string word, GoValue value) =>
        TryParseAddress(word)
        ?? throw Invalid(value, $"holds {Address.Mention(word, value.Text)}, which is not a proxy's URL");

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
