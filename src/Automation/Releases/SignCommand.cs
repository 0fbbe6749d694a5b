using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Processes;

namespace GoShim.Automation.Releases;

/// <summary>The project's `sign-command`, which signs a file by running another program.</summary>
public sealed class SignCommand
{
    public const string CertificateEnding = ".pem";

    private readonly List<string> words;
    private readonly Placeholders values;
    private readonly string extension;

    /// <summary>Checks the command now, before a long build.</summary>
    public SignCommand(List<string> words, Placeholders values)
    {
        this.words = words;
        this.values = values;
        extension = ExtensionFor(Path.GetFileNameWithoutExtension(words[0]));
        _ = Expand(artifact: "");
    }

    /// <summary>The signature file that the command must write for an artifact.</summary>
    public string SignatureOf(string artifact) => artifact + extension;

    /// <param name="artifact">The path of the file to sign.</param>
    /// <param name="checkout">
    /// The folder to run the command in. A relative path to a key is relative to this folder.
    /// </param>
    /// <param name="errors">Receives the command's output.</param>
    internal void Run(string artifact, string checkout, Stream errors)
    {
        var signature = SignatureOf(artifact);
        var command = Command.Find(Expand(artifact), [], checkout);
        // At a terminal, the command may ask for a passphrase.
        var interactive = !OperatingSystem.IsWindows() && Libc.IsTerminal(0) && Libc.IsTerminal(1);
        var exitCode = ChildProcess.Run(command, interactive ? null : errors, null, Interruption.Token);
        if (exitCode == 0 && File.Exists(signature))
            return;
        var problem = exitCode == 0 ? "wrote no signature" : $"failed with exit code {exitCode}";
        throw new GoShimException(
            $"the signer {words[0]} {problem} for {Path.GetFileName(artifact)}",
            "check `sign-command`, which must write ${signature}; the output folder is unchanged"
        );
    }

    // ".sig" is reserved for goshim's own signatures.
    private static string ExtensionFor(string program) =>
        program switch
        {
            "minisign" => ".minisig",
            "cosign" => ".cosign",
            _ => ".asc",
        };

    // The words were split first, so a path with spaces stays one argument.
    private List<string> Expand(string artifact)
    {
        var all = values
            .With("artifact", artifact)
            .With("signature", SignatureOf(artifact))
            .With("certificate", artifact + CertificateEnding);
        return words.ConvertAll(word => all.Expand(word, "sign-command"));
    }
}
