using System.Diagnostics.CodeAnalysis;
using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;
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
    private const string FirstToStage = "11.15.0";
    private const string AwaitsApproval = "a maintainer must approve it, with `npm stage list` and `npm stage approve`";
    private const string FirstVersionNeedsLogin =
        "a trusted publisher can neither publish nor stage a package's first version: "
        + "send that one with a token or `npm login`";

    private sealed record Package(ReleaseFile File, string Name, string Version, bool IsLauncher);

    /// <param name="Options">The options that make npm use this registry, whatever npm's own settings say.</param>
    private sealed record Registry(Address Address, string[] Options);

    /// <summary>
    /// True if the CI system provides an identity token. npm then gets its own token for each package.
    /// </summary>
    private bool HasIdentityToken =>
        (settings.Variable("ACTIONS_ID_TOKEN_REQUEST_URL") ?? settings.Variable("NPM_ID_TOKEN")) is not null;

    /// <summary>True to upload for a maintainer's approval, with `npm stage publish`.</summary>
    private bool Stages => settings.Table["stage"]?.AsFlag() ?? false;

    private string NpmVersion => field ??= programs.Capture(Npm([], "--version")).Output.Trim();

    public List<Shipment> Plan(ProductRelease release)
    {
        var packages = release
            .Require(file => file.Name.EndsWith(".tgz", StringComparison.Ordinal), "npm")
            .ConvertAll(Open);
        if (Stages && !IsNpmAtLeast(FirstToStage))
            throw settings.Table["stage"]!.Error(
                $"staging needs npm {FirstToStage} or later, and this is {NpmVersion}",
                "run `npm install --global npm@latest`"
            );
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

    [SuppressMessage("Security", "CA5350", Justification = "npm lists a staged package by its SHA-1 alone.")]
    private static string ShasumOf(ReleaseFile file)
    {
        using var content = File.OpenRead(file.Path);
        return Convert.ToHexStringLower(SHA1.HashData(content));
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

    private bool IsNpmAtLeast(string least) =>
        SemanticVersion.TryParse(NpmVersion)?.CompareTo(SemanticVersion.TryParse(least)) >= 0;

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
        if (HasIdentityToken && IsNpmAtLeast(FirstTrustedPublisher))
            return;
        if (HasIdentityToken)
            hint =
                $"trusted publishing needs npm {FirstTrustedPublisher} or later, and this is {NpmVersion}; or {hint}";
        else if (settings.Variable("GITHUB_ACTIONS") is not null)
            hint = $"for trusted publishing, give the job the permission `id-token: write`; or {hint}";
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

        var latest = View(registry, package.Name, "version");
        var tag = DistTagFor(package, release, registry, latest);
        var caveat = latest.Count == 0 && HasIdentityToken ? FirstVersionNeedsLogin : null;
        var access = settings.Table["access"]?.AsText() ?? "public";
        string[] words = ["publish", package.File.Path, "--ignore-scripts", $"--tag={tag}", $"--access={access}"];
        if (!Stages)
            return new(id, url, () =>
                programs.Run(Npm(registry.Options, words), $"publishing {id}", caveat ?? AdviceOnRefusal())
            )
            {
                Note = caveat,
            };

        var isStaged = IsStaged(package, registry);
        return new(id, url, isStaged ? null : () => Stage(Npm(registry.Options, ["stage", .. words]), id, caveat))
        {
            StateIfIdle = ShipmentState.Staged,
            StateIfSent = ShipmentState.Staged,
            Note = caveat is null ? AwaitsApproval : $"{caveat}; {AwaitsApproval}",
        };
    }

    /// <summary>npm does not say which of a trusted publisher's settings made it refuse.</summary>
    private string? AdviceOnRefusal() =>
        HasIdentityToken
            ? "by default, a trusted publisher made since September 2026 may only stage: set `stage = true` in "
                + "[release.publish.npm], or allow `npm publish` in the package's settings on npm"
            : null;

    /// <param name="latest">The package's latest version; empty if the package does not exist.</param>
    private string DistTagFor(Package package, ProductRelease release, Registry registry, List<string> latest)
    {
        var isBackport = latest.Exists(version =>
            SemanticVersion.TryParse(version) is { IsPrerelease: false } newest && newest > release.Version
        );
        if (release.Version.IsPrerelease && !isBackport)
            isBackport = View(registry, package.Name, "dist-tags.next")
                .Exists(next => SemanticVersion.TryParse(next)?.CompareTo(release.Version) > 0);
        return (release.Version.IsPrerelease, isBackport) switch
        {
            (_, true) => "backport",
            (true, _) => "next",
            _ => "latest",
        };
    }

    /// <returns>False also if npm may not ask, as a trusted publisher may not.</returns>
    private bool IsStaged(Package package, Registry registry)
    {
        var listing = programs.Capture(Npm(registry.Options, "stage", "list", "--json", "--", package.Name));
        using var staged = JsonReading.TryParse(Encoding.UTF8.GetBytes(listing.Output), JsonValueKind.Array);
        var namesakes = staged?.RootElement.Items().Where(item => item.Text("version") == package.Version).ToList()
            ?? [];
        if (namesakes.Exists(item => item.Text("shasum") is not "" and var shasum && shasum != ShasumOf(package.File)))
            throw new GoShimException(
                $"{package.Name}@{package.Version} is staged at {registry.Address} with different content",
                "remove it with `npm stage reject`, or release a new version"
            );
        return namesakes.Count > 0;
    }

    /// <summary>Staging asks for no one-time code, so it needs no terminal.</summary>
    private void Stage(Command command, string id, string? advice)
    {
        var result = programs.Capture(command);
        if (result.ExitCode == 0)
            return;
        if (!result.Errors.Contains("E409", StringComparison.Ordinal))
            throw Programs.Failure(command, result, $"staging {id}", advice);
        settings.Reporter.Warn(
            $"{id} was staged before, and npm does not show its content",
            "check it before you approve it"
        );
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
