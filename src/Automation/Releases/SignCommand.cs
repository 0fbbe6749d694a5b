using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases;

/// <summary>
/// The project's `sign-command`: another program's signature of checksums.txt, which covers every other file.
/// </summary>
public sealed class SignCommand
{
    private readonly List<string> words;

    /// <summary>Checks the command now, before a long build.</summary>
    public SignCommand(List<string> words)
    {
        this.words = words;
        var program = Expand(artifact: "", signature: "")[0];
        SignatureName = Checksums.Name + ExtensionFor(Path.GetFileNameWithoutExtension(program));
    }

    /// <summary>The file that it is to write.</summary>
    public string SignatureName { get; }

    /// <param name="output">The release's folder.</param>
    /// <param name="checkout">Where it runs, since that is where a relative path to a key would lead.</param>
    /// <param name="errors">For what it prints.</param>
    internal void Run(string output, string checkout, Stream errors)
    {
        var signature = Path.Join(output, SignatureName);
        var command = Command.Find(Expand(Path.Join(output, Checksums.Name), signature), [], checkout);
        // At a terminal it may ask for a passphrase.
        var interactive = !OperatingSystem.IsWindows() && Libc.IsTerminal(0) && Libc.IsTerminal(1);
        var exitCode = ChildProcess.Run(command, interactive ? null : errors, null, Interruption.Token);
        if (exitCode == 0 && File.Exists(signature))
            return;
        var problem = exitCode == 0 ? "wrote no signature" : $"failed with exit code {exitCode}";
        throw new GoShimException(
            $"the signer {words[0]} {problem} for {Checksums.Name}",
            "check `sign-command`, which must write ${signature}; the output folder is as it was"
        );
    }

    // ".sig" is goshim's own.
    private static string ExtensionFor(string program) =>
        program switch
        {
            "minisign" => ".minisig",
            "cosign" => ".cosign",
            _ => ".asc",
        };

    // The words were split first, so a path with spaces stays one argument.
    private List<string> Expand(string artifact, string signature)
    {
        var placeholders = new Placeholders(new() { ["artifact"] = artifact, ["signature"] = signature });
        return words.ConvertAll(word => placeholders.Expand(word, "sign-command"));
    }
}
