using System.Runtime.InteropServices;
using GoShim.Core.Processes;

namespace GoShim.Core.Trust;

/// <summary>
/// Checks that OpenSSL is installed. On Linux, .NET uses OpenSSL for hashing and TLS, and aborts the process if it is
/// missing.
/// </summary>
public static class SystemCrypto
{
    private static readonly string[] LibraryNames =
    [
        "libssl.so.3",
        "libssl.so.1.1",
        "libssl.so.4",
        "libssl.so.1.0.2",
        "libssl.so.1.0.0",
        "libssl.so.10",
    ];

    private static readonly Lazy<bool> Available = new(() =>
        !OperatingSystem.IsLinux() || Array.Exists(LibraryNames, name => NativeLibrary.TryLoad(name, out _))
    );

    public static void Require()
    {
        if (Available.Value)
            return;
        if (ProcessLimits.AllowFewDescriptors)
            throw OutOfResourcesException.OfDescriptors();
        throw new GoShimException(
            "downloading and verifying need OpenSSL's libssl, which is not installed",
            "install it: `apt-get install libssl3 ca-certificates` (libssl1.1 on Debian 11 and Ubuntu 20.04), "
                + "`apk add libssl3` or `dnf install openssl-libs`"
        );
    }
}
