using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Publishing;

/// <summary>
/// Drives the real npm, so that logins, one-time codes and trusted publishing work. It runs outside the repository,
/// whose .npmrc could send a token anywhere.
/// </summary>
internal sealed class NpmDestination(DestinationSettings settings, Programs programs) : IDestination
{
    private sealed record Package(ReleaseFile File, string Name, string Version, bool IsLauncher);

    /// <summary>npm then gets a token of its own from the CI, for each package.</summary>
    private bool IsTrustedPublisher =>
        (settings.Variable("ACTIONS_ID_TOKEN_REQUEST_URL") ?? settings.Variable("NPM_ID_TOKEN")) is not null;

    public List<Shipment> Plan(ReadyRelease release)
    {
        var packages = release
            .Require(file => file.Name.EndsWith(".tgz", StringComparison.Ordinal), "npm")
            .ConvertAll(Open);
        var registry = settings.Table["registry"]?.AsText()
            ?? programs.Capture(Npm("config", "get", "registry")).Output.Trim();
        if (Address.CheckTrusted(registry) is not null || Address.Parse(registry).IsLocal)
            throw new GoShimException(
                $"the npm registry {Address.Redact(registry)} is not an https URL",
                "set `registry` in [release.publish.npm]"
            );

        // The launcher comes last, so that nobody installs it before the packages that it needs.
        var shipments = packages
            .OrderBy(package => package.IsLauncher)
            .Select(package => ShipmentOf(package, release, Address.Parse(registry)))
            .ToList();
        if (shipments.Exists(shipment => shipment.Send is not null) && !IsTrustedPublisher)
            RequireLogin(Address.Parse(registry));
        return shipments;
    }

    private static Package Open(ReleaseFile file)
    {
        using var tar = new TarReader(new GZipStream(File.OpenRead(file.Path), CompressionMode.Decompress));
        while (tar.GetNextEntry() is { } entry)
        {
            if (entry is not { Name: "package/package.json", DataStream: { } content })
                continue;
            using var manifest = JsonDocument.Parse(content);
            var root = manifest.RootElement;
            return new(
                file,
                root.Text("name"),
                root.Text("version"),
                IsLauncher: root.Field("os").ValueKind == JsonValueKind.Undefined
            );
        }
        throw new GoShimException(
            $"{file.Name} is not an npm package",
            "take it out of the release, or give it another ending"
        );
    }

    private static string IntegrityOf(ReleaseFile file)
    {
        using var content = File.OpenRead(file.Path);
        return "sha512-" + Convert.ToBase64String(SHA512.HashData(content));
    }

    /// <summary>Not every registry can say who is asking, and that is no refusal.</summary>
    private void RequireLogin(Address registry)
    {
        var answer = programs.Capture(Npm("whoami"));
        if (answer.ExitCode != 0 && !answer.Errors.Contains("E404", StringComparison.Ordinal))
            throw new GoShimException(
                $"npm is not logged in to {registry}{answer.Transcript}",
                "run `npm login`, or put a token in ~/.npmrc"
            );
    }

    private Shipment ShipmentOf(Package package, ReadyRelease release, Address registry)
    {
        var id = $"{package.Name}@{package.Version}";
        var url = $"{registry.Join($"{package.Name}/-/{package.Name.Split('/')[^1]}-{package.Version}.tgz")}";
        if (View(id, "dist.integrity") is [var integrity, ..])
            return integrity == IntegrityOf(package.File)
                ? new(id, url, Send: null)
                : throw IDestination.OtherBytes(id, url);

        var isBackport = View(package.Name, "version")
            .Exists(latest =>
                SemanticVersion.TryParse(latest) is { IsPrerelease: false } newest && newest > release.Version
            );
        var tag = (release.Version.IsPrerelease, isBackport) switch
        {
            (_, true) => "backport",
            (true, _) => "next",
            _ => "latest",
        };
        var access = settings.Table["access"]?.AsText() ?? "public";
        var publish = Npm("publish", package.File.Path, "--ignore-scripts", $"--tag={tag}", $"--access={access}");
        return new(id, url, () => programs.Run(publish, $"publishing {id}"));
    }

    /// <returns>Empty if there is no such package or version.</returns>
    private List<string> View(string what, string field)
    {
        var result = programs.Capture(Npm("view", "--prefer-online", "--", what, field));
        if (result.ExitCode == 0)
            return
            [
                .. result.Output.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            ];
        return result.Errors.Contains("E404", StringComparison.Ordinal)
            ? []
            : throw new GoShimException(
                $"cannot ask npm about {what}{result.Transcript}",
                "check the registry and your login"
            );
    }

    private Command Npm(params string[] words)
    {
        string[] registry = settings.Table["registry"] is { } key ? [$"--registry={key.AsText()}"] : [];
        return Command.Find(["npm", "--no-update-notifier", .. registry, .. words], [], programs.Scratch);
    }
}
