using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace GoShim.Core.Network;

/// <summary>Why a server's certificate is not trusted, and what to do about it.</summary>
internal sealed class UntrustedCertificateException(string message, string hint) : Exception(message)
{
    public string Hint => hint;
}

/// <summary>
/// Accepts exactly the certificates that the system accepts. This class exists to explain why a certificate is
/// rejected, which .NET's own errors do badly.
/// </summary>
internal static class Certificates
{
    private const string AddAuthority =
        "if your network inspects TLS, add its CA certificate to the system's store or, "
        + "on Linux, name it in SSL_CERT_FILE";

    public static bool Require(X509Chain? chain, SslPolicyErrors errors)
    {
        if (errors == SslPolicyErrors.None)
            return true;
        var now = DateTime.Now;
        var certificates = chain?.ChainElements.Select(element => element.Certificate).ToList() ?? [];
        if (certificates.Find(certificate => now < certificate.NotBefore) is { } early)
            throw OutOfDate($"its certificate is valid only from {Instant(early.NotBefore)}", now);
        if (certificates.Find(certificate => now > certificate.NotAfter) is { } late)
            throw OutOfDate($"its certificate was valid only until {Instant(late.NotAfter)}", now);

        var statuses = chain?.ChainStatus.Select(status => $"{status.Status}").Distinct().ToList() ?? [];
        var why = statuses.Count > 0 ? string.Join(", ", statuses) : $"{errors}";
        throw new UntrustedCertificateException($"its certificate is not accepted ({why})", AddAuthority);
    }

    private static UntrustedCertificateException OutOfDate(string validity, DateTime now) =>
        new($"{validity}, and this machine's clock says {Instant(now)}", "if the clock is wrong, set it");

    private static string Instant(DateTime time) => $"{time.ToUniversalTime():yyyy-MM-dd HH:mm} UTC";
}
