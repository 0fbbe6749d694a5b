using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Shim.Cli;
using GoShim.Updater.Signing;

namespace GoShim.Shim.Commands.Releases;

/// <summary>The commands that work on a release's folder, whoever built its programs.</summary>
internal static class ReleaseFileCommands
{
    public static readonly Flag Key = new(
        "key",
        $"The private key's file (default: the key in {SigningKey.Variable})",
        "FILE"
    );
    private static readonly Flag NewKey = new("key", "Where to write the private key (default: release.key)", "FILE");
    private static readonly Flag Version = new("version", "The release's version; required", "X.Y.Z");
    private static readonly Flag PublicKey = new("public-key", "A key that may have signed it; may be repeated", "HEX");
    private static readonly Flag Rebuild = new(
        "rebuild",
        "Build it again from its commit, in this checkout, and compare"
    );
    private static readonly Flag Name = new("name", "The program's name, which its files begin with; required", "NAME");
    private static readonly Flag Format = new(
        "format",
        "archive, npm, wheel or deb; may be repeated (default: npm and wheel)",
        "FORMAT"
    );
    private static readonly Flag Description = new("description", "One line for the package registries", "TEXT");
    private static readonly Flag License = new("license", "The licence's name, for the same", "TEXT");

    public static CommandSpec[] Specs =>
        [
            new(
                "release package",
                "DIR",
                "Package prebuilt programs, named NAME-OS-ARCH, beside themselves",
                "release package dist --name app --version 1.2.3",
                Package
            )
            {
                Flags = [Name, Version, Format, Description, License],
            },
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
                "release sign",
                "DIR",
                "Write a folder's checksums.txt, and sign it",
                "release sign dist --version 1.2.3 --key release.key",
                Sign
            )
            {
                Flags = [Version, Key],
            },
            new(
                "release verify",
                "DIR",
                "Check a release's signature and files, or that it can be reproduced",
                "release verify dist --rebuild",
                Verify
            )
            {
                Flags = [PublicKey, Rebuild, Flag.Json],
            },
        ];

    private static int Package(Invocation call)
    {
        var (folder, name) = (
            call.FullPath(call.Operands[0]),
            call.Value(Name) ?? throw call.Misuse("--name is required")
        );
        // With no commit to date them, the files get the time that reproducible builds agree on, or the earliest that a
        // zip can hold.
        var time = DateTimeOffset.FromUnixTimeSeconds(
            uint.TryParse(call.Engine.Surroundings.Variable("SOURCE_DATE_EPOCH"), out var seconds)
                ? seconds
                : 315_532_800
        );
        var product = new Product(
            name,
            RequiredVersion(call),
            time,
            new(call.Value(Description), call.Value(License), null, null)
        );
        var formats = PackageFormats.Parse(
            call.Values(Format) is { Count: > 0 } named ? named : ["npm", "wheel"],
            "--format"
        );
        if (Packager.FindPrebuilt(folder, name) is not { Count: > 0 } builds)
            throw new GoShimException(
                $"{folder} has no program named {name}-OS-ARCH",
                $"name them as in {name}-linux-amd64 and {name}-windows-amd64.exe"
            );
        new Packager(product, formats, folder, call.Terminal).Package(builds, build => build);
        call.Terminal.Print(
            $"packaged {name} {product.Version} for {string.Join(", ", builds.Select(build => build.Suffix))} in {folder}\n"
        );
        return ExitCode.Done;
    }

    private static int Keygen(Invocation call)
    {
        var path = call.FullPath(call.Value(NewKey) ?? "release.key");
        var key = SigningKey.Create(path, call.Engine.Ed25519.Value);
        call.Terminal.Notice($"wrote the private key to {path}; keep it out of the repository");
        call.Report(
            () => new JsonObject { ["public_key"] = key.PublicKey, ["key_file"] = path },
            () => key.PublicKey + "\n"
        );
        return ExitCode.Done;
    }

    private static int Sign(Invocation call)
    {
        var (folder, version) = (new ReleaseFolder(call.FullPath(call.Operands[0])), RequiredVersion(call));
        var key = SigningKey.Load(call.PathValue(Key), call.Engine)
            ?? throw call.Misuse($"there is no key: give --key, or set {SigningKey.Variable}");
        var checksums = folder.WriteChecksums(version);
        folder.Sign(key);
        call.Terminal.Print(
            $"signed {Wording.Count(checksums.Files.Count, "file")} as {version.Tag} with {key.PublicKey}\n"
        );
        return ExitCode.Done;
    }

    private static int Verify(Invocation call)
    {
        _ = SigningKey.Withhold(call.Engine);
        var (path, keys) = (call.FullPath(call.Operands[0]), call.Values(PublicKey));
        if (!keys.All(Sha256.IsHex) || (keys.Count == 0 && !call.Has(Rebuild)))
            throw call.Misuse("give --public-key with 64 hex digits, or --rebuild, or both");
        var folder = new ReleaseFolder(path);
        var checksums = folder.Open(keys.Count == 0 ? null : new(keys, call.Engine.Ed25519.Value));
        var problems = folder.Differences(checksums);
        if (folder.Uncovered() is { Count: > 0 } uncovered)
            call.Terminal.Warn(
                $"folders and hidden files are no part of a release, and were not checked: {string.Join(", ", uncovered)}"
            );
        if (problems.Count == 0 && call.Has(Rebuild))
        {
            using var pipeline = new ReleasePipeline(call.Engine, call.Console, BuildValues.Version);
            problems = pipeline.Reproduce(path, checksums, new(call.Project.Start));
        }

        string?[] checks =
        [
            keys.Count > 0 ? "the signature is good" : "the signature was not checked",
            $"{Wording.Count(checksums.Files.Count, "file")} match",
            call.Has(Rebuild) ? "a rebuild gives the same bytes" : null,
        ];
        call.Report(
            () =>
                new JsonObject
                {
                    ["version"] = $"{checksums.Version}",
                    ["ok"] = problems.Count == 0,
                    ["signature_checked"] = keys.Count > 0,
                    ["problems"] = JsonWriting.Array(problems),
                },
            () => problems.Count == 0 ? $"{checksums.Version.Tag}: {string.Join("; ", checks.OfType<string>())}\n" : ""
        );
        return problems.Count == 0
            ? ExitCode.Done
            : throw new GoShimException(
                $"{path} is not the release that it claims to be\n    {string.Join("\n    ", problems)}",
                "do not use it until you know why"
            );
    }

    private static SemanticVersion RequiredVersion(Invocation call) =>
        call.VersionValue(Version) ?? throw call.Misuse("--version is required");
}
