using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases;

/// <summary>
/// Signs checksums.txt, which covers every other file: with goshim's own key, and with the project's `sign-command`.
/// </summary>
/// <param name="key">Null if the user gave none.</param>
/// <param name="folder">
/// Where the command runs: the user's checkout, which is where a relative path to a key would lead.
/// </param>
/// <param name="errors">For what the command prints.</param>
public sealed class ReleaseSigner(SigningKey? key, string folder, Stream errors)
{
    /// <summary>Checks the command, and names the file that it is to write. ".sig" is goshim's own.</summary>
    internal static string? SignatureOf(List<string>? command) =>
        command is null
            ? null
            : Checksums.Name
                + Path.GetFileNameWithoutExtension(Expand(command, "", "")[0]) switch
                {
                    "minisign" => ".minisig",
                    "cosign" => ".cosign",
                    _ => ".asc",
                };

    internal void Sign(string output, List<string>? command)
    {
        if (key is not null)
            new ReleaseFolder(output).Sign(key);
        if (command is null)
            return;

        var signature = Path.Join(output, SignatureOf(command));
        var words = Expand(command, Path.Join(output, Checksums.Name), signature);
        // At a terminal it may ask for a passphrase.
        var interactive = !OperatingSystem.IsWindows() && Libc.IsTerminal(0) && Libc.IsTerminal(1);
        var exitCode = ChildProcess.Run(
            Command.Find(words, [], folder),
            interactive ? null : errors,
            null,
            Interruption.Token
        );
        if (exitCode != 0 || !File.Exists(signature))
        {
            throw new GoShimException(
                $"the signer {command[0]} {(exitCode != 0 ? $"failed with exit code {exitCode}" : "wrote no signature")} for {Checksums.Name}",
                "check `sign-command`, which must write ${signature}; the output folder is as it was"
            );
        }
    }

    // The words were split first, so a path with spaces stays one argument.
    private static List<string> Expand(List<string> command, string artifact, string signature) =>
        command.ConvertAll(word =>
            ReleaseSpec.Expand(word, "sign-command", ("artifact", artifact), ("signature", signature))
        );
}
