namespace GoShim.Tests.Acceptance;

/// <summary>The checks that lean on the system: its hashing, its certificate store, and loading libsodium.</summary>
public static class TrustCases
{
    // Made by OpenSSL, so this is not goshim agreeing with itself.
    private const string PublicKey = "873f49c7625e9e2280f5aeb9a2d038c7f4cab2353194a47560a045eb761ad533";
    private const string Checksums =
        "# release: v1.0.0\ned7002b439e9ac845f22357d822bac1444730fbdb6016d3ec9432297b9ec9f73  file\n";
    private const string SignatureOfChecksums =
        "35d2c315e1ac2950d0cfe788b2875412a957934373557bad92536b04e8d4667c"
        + "10bae26e2ac192826c988d2c2246c2daa9c14cb957397faaeccf20b420d5000c\n";

    public static void BadHash(Machine machine)
    {
        machine.Site.OnArchives(reply => reply with { Body = [.. reply.Body[..^1], (byte)~reply.Body[^1]] });
        machine.Go("version").Fails("failed its checksum");
        Assert.True(machine.Toolchains is [], "expected no toolchain");
    }

    public static void UntrustedCertificate(Machine machine)
    {
        using var secure = new WebServer(machine.Site.Honest, "localhost");
        machine.Variables["GOSHIM_ORIGIN"] = $"{secure.Url}/dl/";
        machine.Go("version").Fails("cannot trust the connection");
        Assert.True(secure.Requests.IsEmpty, "expected no request to be sent");
        if (!OperatingSystem.IsLinux())
            return;
        // Elsewhere, trusting it would mean changing the user's own store.
        machine.Variables["SSL_CERT_FILE"] = machine.Write("ca.pem", secure.CertificatePem);
        machine.Go("version").Ok();
    }

    public static void Signature(Machine machine)
    {
        var release = Path.GetDirectoryName(machine.Write("release/file", "content"));
        machine.Write("release/checksums.txt", Checksums);
        machine.Write("release/checksums.txt.sig", SignatureOfChecksums);
        machine.Goshim("release", "verify", release, "--public-key", PublicKey).Ok();

        machine.Write("release/checksums.txt", Checksums.Replace("v1.0.0", "v1.0.1"));
        machine.Goshim("release", "verify", release, "--public-key", PublicKey).Fails("matches no trusted key");
    }
}
