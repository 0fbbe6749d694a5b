using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Automation.Publishing;

/// <summary>
/// Drives the real npm, so that logins, one-time codes and trusted publishing work. It runs outside the repository,
/// whose .npmrc could send a token anywhere.
/// </summary>
internal sealed class NpmDestination(DestinationSettings settings, Programs programs) : IDestination
{
    private const string FirstTrustedPublisher = "11.5.1";

    private sealed record Package(ReleaseFile File, string Name, string Version, bool IsLauncher);

    /// <param name="Options">The options that make npm use this registry, whatever npm's own settings say.</param>
    private sealed record Registry(Address Address, string[] Options);

    /// <summary>
    /// True if the CI system provides an identity token. npm then gets its own token for each package.
    /// </summary>
    private bool HasIdentityToken =>
        (settings.Variable("ACTIONS_ID_TOKEN_REQUEST_URL") ?? settings.Variable("NPM_ID_TOKEN")) is not null;

    public List<Shipment> Plan(ProductRelease release)
    {
        var packages = release
            .Require(file => file.Name.EndsWith(".tgz", StringComparison.Ordinal), "npm")
            .ConvertAll(Open);
        var registry = RegistryFor(packages[0]);

        // The launcher comes last, so that nobody installs it before the packages that it needs.
        var shipments = packages
            .OrderBy(package => package.IsLauncher)
            .Select(package => ShipmentOf(package, release, registry))
            .ToList();
        if (shipments.Exists(shipment => shipment.Send is not null))
            RequireLogin(registry);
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

    private static Address Checked(string url) =>
        Address.CheckTrusted(url) is null && !Address.Parse(url).IsLocal
            ? Address.Parse(url)
            : throw new GoShimException(
                $"the npm registry {Address.Redact(url)} is not an https URL",
                "set `registry` in [release.publish.npm]"
            );

    /// <summary>
    /// In npm, a scope's registry takes precedence over `--registry`. All packages of a release have the same scope.
    /// </summary>
    private Registry RegistryFor(Package package)
    {
        var scopesKey = package.Name.Split('/') is [var scope, _] ? $"{scope}:registry" : null;
        if (settings.Table["registry"]?.AsText() is { } named)
        {
            string[] forScope = scopesKey is null ? [] : [$"--{scopesKey}={named}"];
            return new(Checked(named), [$"--registry={named}", .. forScope]);
        }
        if (scopesKey is null || Setting(scopesKey) is not { } scopes)
            return new(Checked(Setting("registry") ?? ""), []);
        // `npm whoami` ignores a scope's registry, so pass that registry explicitly.
        return new(Checked(scopes), [$"--registry={Checked(scopes)}"]);
    }

    private string? Setting(string key)
    {
        var value = programs.Capture(Npm([], "config", "get", key)).Output.Trim();
        return value is "" or "undefined" ? null : value;
    }

    /// <summary>
    /// Some registries do not support `npm whoami` and answer 404. That does not mean that the login was refused.
    /// </summary>
    private void RequireLogin(Registry registry)
    {
        var hint = "run `npm login`, or put a token in ~/.npmrc";
        if (HasIdentityToken)
        {
            var version = programs.Capture(Npm([], "--version")).Output.Trim();
            if (SemanticVersion.TryParse(version)?.CompareTo(SemanticVersion.TryParse(FirstTrustedPublisher)) >= 0)
                return;
            hint = $"trusted publishing needs npm {FirstTrustedPublisher} or later, and this is {version}; or {hint}";
        }
        var answer = programs.Capture(Npm(registry.Options, "whoami"));
        if (answer.ExitCode != 0 && !answer.Errors.Contains("E404", StringComparison.Ordinal))
            throw new GoShimException($"npm is not logged in to {registry.Address}{answer.Transcript}", hint);
    }

    private Shipment ShipmentOf(Package package, ProductRelease release, Registry registry)
    {
        var id = $"{package.Name}@{package.Version}";
        var tarball = $"{package.Name}/-/{package.Name.Split('/')[^1]}-{package.Version}.tgz";
        var url = $"{registry.Address.Join(tarball)}";
        if (View(registry, id, "dist.integrity") is [var integrity, ..])
            return integrity == IntegrityOf(package.File)
                ? new(id, url, Send: null)
                : throw IDestination.OtherBytes(id, url);

        var isBackport = View(registry, package.Name, "version")
            .Exists(latest =>
                SemanticVersion.TryParse(latest) is { IsPrerelease: false } newest && newest > release.Version
            );
        if (release.Version.IsPrerelease && !isBackport)
            isBackport = View(registry, package.Name, "dist-tags.next")
                .Exists(next => SemanticVersion.TryParse(next)?.CompareTo(release.Version) > 0);
        var tag = (release.Version.IsPrerelease, isBackport) switch
        {
            (_, true) => "backport",
            (true, _) => "next",
            _ => "latest",
        };
        var access = settings.Table["access"]?.AsText() ?? "public";
        string[] words = ["publish", package.File.Path, "--ignore-scripts", $"--tag={tag}", $"--access={access}"];
        var publish = Npm(registry.Options, words);
        return new(id, url, () => programs.Run(publish, $"publishing {id}"));
    }

    /// <returns>Empty if there is no such package or version.</returns>
    private List<string> View(Registry registry, string what, string field)
    {
        var result = programs.Capture(Npm(registry.Options, "view", "--prefer-online", "--", what, field));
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

    private Command Npm(string[] options, params string[] words) =>
        Command.Find(
            ["npm", "--no-update-notifier", "--json=false", "--parseable=false", .. options, .. words],
            [],
            programs.Scratch
        );
}
