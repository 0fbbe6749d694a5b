using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Processes;
using GoShim.Core.Signing;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Releases;

/// <summary>The commands that make a key and sign with it, whoever built the release's programs.</summary>
internal static class ReleaseSigningCommands
{
    public static readonly Flag Key = new(
        "key",
        $"The private key's file (default: the key in {SigningKeys.Variable})",
        "FILE"
    );
    public static readonly Flag Version = new("version", "The release's version; required", "X.Y.Z");
    private static readonly Flag NewKey = new("key", "Where to write the private key (default: release.key)", "FILE");

    public static CommandSpec[] Specs =>
        [
            new(
                "release keygen",
                "",
                "Make a signing key, and print its public key",
                "release keygen --key release.key",
                Keygen
            )
            {
                Flags = [NewKey, Flag.Json],
            },
            new(
                "release pubkey",
                "",
                "Print the public key of a signing key",
                "release pubkey --key release.key",
                PublicHalf
            )
            {
                Flags = [Key, Flag.Json],
            },
            new(
                "release sign",
                "DIR",
                "Sign a built release, or write any other folder's checksums.txt and sign it",
                "release sign dist --version 1.2.3 --key release.key",
                Sign
            )
            {
                Flags = [Version, Key],
            },
        ];

    public static SemanticVersion RequiredVersion(Invocation call) =>
        call.VersionValue(Version) ?? throw call.Misuse("--version is required");

    private static int Keygen(Invocation call)
    {
        var path = call.FullPath(call.Value(NewKey) ?? "release.key");
        var key = call.Parts.SigningKeys.Create(path, () => HideFromGit(path));
        call.Terminal.Notice($"wrote the private key to {path}; keep it secret, and keep a copy");
        return call.Report(key.PublicKey, publicKey => ToJson(publicKey, path), publicKey => publicKey + "\n");
    }

    private static void HideFromGit(string path)
    {
        if (!Git.TryIgnore(path))
            throw new GoShimException(
                $"git would commit {path}, so no key is written there",
                "run `goshim release keygen --key FILE` with a file outside the repository"
            );
    }

    private static int PublicHalf(Invocation call) =>
        call.Report(
            RequiredKey(call).PublicKey,
            publicKey => ToJson(publicKey, call.PathValue(Key)),
            publicKey => publicKey + "\n"
        );

    private static SigningKey RequiredKey(Invocation call) =>
        call.Parts.SigningKeys.Load(call.PathValue(Key))
        ?? throw call.Misuse($"there is no key: give --key, or set {SigningKeys.Variable}");

    private static JsonObject ToJson(string publicKey, string? path) =>
        new() { ["public_key"] = publicKey, ["key_file"] = path };

    private static int Sign(Invocation call)
    {
        var version = RequiredVersion(call);
        var key = RequiredKey(call);
        var checksums = FolderSigner.Sign(call.FullPath(call.Operands[0]), version, key);
        return call.Print(
            $"signed {Wording.Count(checksums.Files.Count, "file")} as {version.Tag} with {key.PublicKey}"
        );
    }
}
