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

    public string WithoutSecrets(string text) =>
        secrets.Aggregate(text, (masked, secret) => masked.Replace(secret, Mask, StringComparison.Ordinal));

    private static bool IsSecretName(string name) =>
        SecretNameParts.Any(part => name.Contains(part, StringComparison.OrdinalIgnoreCase));
}
