using System.Collections;

namespace GoShim.Core.Tracing;

/// <summary>Keeps credentials out of the trace, which people paste into bug reports.</summary>
internal sealed class LogRedactor
{
    private const string Mask = "***";

    /// <summary>A shorter value, such as GOAUTH=off, is no credential, and masking it would garble the trace.</summary>
    private const int ShortestSecret = 8;

    private static readonly string[] SecretNameParts =
    [
        "TOKEN",
        "SECRET",
        "PASSWORD",
        "PASSWD",
        "KEY",
        "CREDENTIAL",
        "AUTH",
    ];

    /// <summary>
    /// Variables whose values are safe to log, because they hold versions, switches or folders. For any other variable,
    /// the trace says only whether it is set.
    /// </summary>
    private static readonly string[] HarmlessVariables =
    [
        "CI",
        "GOARCH",
        "GOENV",
        "GOEXPERIMENT",
        "GOFIPS140",
        "GOMODCACHE",
        "GOOS",
        "GOPATH",
        "GOROOT",
        "GOSHIM_AUTO_INSTALL",
        "GOSHIM_DEFAULT",
        "GOSHIM_FAST_LAUNCH",
        "GOSHIM_GO_LINE",
        "GOSHIM_HOME",
        "GOSHIM_INTERNAL_HOPS",
        "GOSHIM_INTERNAL_PINNED",
        "GOSHIM_LOCKED",
        "GOSHIM_OFFLINE",
        "GOSHIM_OLDEST",
        "GOSHIM_SOURCES",
        "GOSHIM_TIMEOUT",
        "GOSHIM_TOOLCHAIN",
        "GOTOOLCHAIN",
        "GOTOOLCHAIN_INTERNAL_SWITCH_VERSION",
        "GOWORK",
        "HOME",
        "PATH",
        "PWD",
        "TMPDIR",
        "USERPROFILE",
        "XDG_CONFIG_HOME",
    ];

    private readonly List<string> secrets =
    [
        .. Environment
            .GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .Where(variable => IsSecretName($"{variable.Key}"))
            .Select(variable => $"{variable.Value}")
            .Where(value => value.Length >= ShortestSecret),
    ];

    public static string ValueOf(string name, string? value)
    {
        if (value is null)
            return "not set";
        return HarmlessVariables.Contains(name) ? value : "set (the value is not shown)";
    }

    /// <summary>
    /// Masks the secrets in a command line: a URL's login and query, and the value after a secret-looking name, as in
    /// TOKEN=value or --token value.
    /// </summary>
    public static IEnumerable<string> Words(IEnumerable<string> words)
    {
        var followsSecretFlag = false;
        foreach (var word in words)
        {
            yield return followsSecretFlag ? Mask : WithoutNamedSecret(WithoutLoginAndQuery(word));
            followsSecretFlag = word.StartsWith('-') && !word.Contains('=') && IsSecretName(word);
        }
    }

    private static string WithoutNamedSecret(string word)
    {
        for (var equals = word.IndexOf('='); equals >= 0; equals = word.IndexOf('=', equals + 1))
        {
            if (IsSecretName(word[..equals]))
                return word[..(equals + 1)] + Mask;
        }
        return word;
    }

    private static string WithoutLoginAndQuery(string word)
    {
        var colon = word.IndexOf(':');
        // A package with a version, such as example.com/tool@v1.0.0, has no colon.
        if (colon < 0)
            return word;
        var hasScheme = word.AsSpan(colon).StartsWith("://");
        var startOfAddress = hasScheme ? colon + "://".Length : word.LastIndexOf('=', colon) + 1;
        var query = word.IndexOf('?', colon);
        var endOfLogin = word.LastIndexOf('@');
        // An @ after a ? may end a password or be part of a query, so neither side is shown.
        if (query >= 0 && endOfLogin > query)
            return word[..startOfAddress] + Mask;
        if (query >= 0)
            word = word[..(query + 1)] + Mask;
        return endOfLogin > colon ? word[..startOfAddress] + Mask + word[endOfLogin..] : word;
    }

    public string WithoutSecrets(string text) =>
        secrets.Aggregate(text, (masked, secret) => masked.Replace(secret, Mask, StringComparison.Ordinal));

    private static bool IsSecretName(string name) =>
        SecretNameParts.Any(part => name.Contains(part, StringComparison.OrdinalIgnoreCase));
}
