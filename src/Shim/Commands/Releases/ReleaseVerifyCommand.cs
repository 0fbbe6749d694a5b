using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Releases;

internal static class ReleaseVerifyCommand
{
    public static readonly Flag PublicKey = new("public-key", "A public key to trust; may be repeated", "HEX");
    private static readonly Flag Rebuild = new(
        "rebuild",
        "Build it again from its commit, in this checkout, and compare"
    );

    public static CommandSpec Spec =>
        new(
            "release verify",
            "DIR",
            "Check a release's signature and files, or that it can be reproduced",
            "release verify dist --rebuild",
            Run
        )
        {
            Flags = [PublicKey, Rebuild, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var path = call.FullPath(call.Operands[0]);
        var keys = call.Values(PublicKey);
        if (!keys.All(Sha256.IsHex) || (keys.Count == 0 && !call.Has(Rebuild)))
            throw call.Misuse("give --public-key with 64 hex digits, or --rebuild, or both");

        var result = call.Parts.ReleaseVerifier.Verify(path, keys, call.Has(Rebuild));
        call.Report(result, ToJson, ToText);
        result.RequireNoProblems(path);
        return ExitCode.Done;
    }

    private static JsonObject ToJson(Verification result) =>
        new()
        {
            ["version"] = $"{result.Checksums.Version}",
            ["ok"] = result.Problems.Count == 0,
            ["signature_checked"] = result.CheckedSignature,
            ["problems"] = JsonWriting.Array(result.Problems),
        };

    private static string ToText(Verification result)
    {
        if (result.Problems.Count > 0)
            return "";
        var signature = result.CheckedSignature ? "the signature is good" : "the signature was not checked";
        var files = Wording.Count(result.Checksums.Files.Count, "file");
        var rebuild = result.TriedRebuild ? "; a rebuild gives the same bytes" : "";
        return $"{result.Checksums.Version.Tag}: {signature}; {files} match{rebuild}\n";
    }
}
