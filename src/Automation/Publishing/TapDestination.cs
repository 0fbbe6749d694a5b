using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Network;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Automation.Publishing;

/// <summary>Commits a Homebrew formula or a Scoop manifest to a git repository, once its downloads are there.</summary>
internal sealed class TapDestination(DestinationSettings settings, Programs programs, ServiceClient client)
    : IDestination
{
    private bool IsHomebrew => settings.Name == "homebrew";

    private string[] UsualFolders => IsHomebrew ? ["Formula", "HomebrewFormula"] : ["bucket"];

    private string Clone => Path.Join(programs.Scratch, settings.Name);

    private string Url =>
        field ??= settings
            .Required(
                "repository",
                IsHomebrew ? "https://github.com/OWNER/homebrew-tap" : "https://github.com/OWNER/scoop-bucket"
            )
            .AsText();

    public List<Shipment> Plan(ProductRelease release)
    {
        var file = release.Require(
            file => file.Name == release.Name.ToLowerInvariant() + (IsHomebrew ? ".rb" : ".json"),
            settings.Name
        )[0];
        var shipment = new Shipment(file.Name, Address.Redact(Url), Send: null);
        if (release.Version.IsPrerelease)
            return [shipment with { StateIfIdle = ShipmentState.Skipped, Note = "it takes no prereleases" }];

        if (CommitInFreshClone(file, release) is { } idle)
        {
            var note = idle == ShipmentState.Skipped ? "it has a higher version" : null;
            return [shipment with { StateIfIdle = idle, Note = note }];
        }
        Run(Clone, "push", "--quiet", "--dry-run", "origin", "HEAD");
        return [shipment with { Send = () => Send(file, release) }];
    }

    /// <summary>The first x.y.z in the path, which is how Homebrew finds a version that a formula leaves out.</summary>
    private static SemanticVersion? VersionIn(string url)
    {
        var path = string.Join('/', url.Split('/').Skip(3));
        var numbersOnly = string.Concat(
            path.Select(letter => char.IsAsciiDigit(letter) || letter == '.' ? letter : ' ')
        );
        var versions = numbersOnly.Split(' ').Select(run => SemanticVersion.TryParse(run.Trim('.')));
        return versions.FirstOrDefault(version => version is not null);
    }

    private void Send(ReleaseFile file, ProductRelease release)
    {
        RequireDownloads(File.ReadAllText(file.Path));
        // The repository may have changed since planning. Even this run may have pushed to it, if it is both a Homebrew
        // tap and a Scoop bucket.
        if (CommitInFreshClone(file, release) is null)
            Run(Clone, "push", "--quiet", "origin", "HEAD");
    }

    /// <returns>Null if there is now a commit to push; otherwise the reason why there is none.</returns>
    private ShipmentState? CommitInFreshClone(ReleaseFile file, ProductRelease release)
    {
        MakeClone();
        var path = PathOf(file);
        var text = File.ReadAllText(file.Path);
        var before = File.Exists(path) ? File.ReadAllText(path) : "";
        if (before == text)
            return ShipmentState.Present;
        var published = VersionOf(before);
        if (published == release.Version)
            throw IDestination.OtherBytes(file.Name, Address.Redact(Url));
        if (published is not null && published > release.Version)
            return ShipmentState.Skipped;
        Commit(path, text, $"{release.Name} {release.Version}");
        return null;
    }

    private SemanticVersion? VersionOf(string text) =>
        ValuesOf("version", text) is [var stated, ..]
            ? SemanticVersion.TryParse(stated)
            : VersionIn(ValuesOf("url", text).FirstOrDefault() ?? "");

    private void MakeClone()
    {
        FileMoves.Delete(Clone);
        string[] branch = settings.Table["branch"] is { } name ? [$"--branch={name.AsText()}"] : [];
        Run(
            programs.Scratch,
            [
                "clone",
                "--quiet",
                "--depth=1",
                "--config=core.symlinks=false",
                "--config=core.autocrlf=false",
                .. branch,
                "--",
                Url,
                Clone,
            ]
        );
    }

    /// <summary>The text after each `key "` in a formula, or each `"key": "` in a manifest.</summary>
    private List<string> ValuesOf(string key, string text)
    {
        var lead = IsHomebrew ? $"{key} \"" : $"\"{key}\": \"";
        var lines = text.Split('\n', StringSplitOptions.TrimEntries)
            .Where(line => line.StartsWith(lead, StringComparison.Ordinal));
        return
        [
            .. lines.Select(line => line[lead.Length..].Split('"')[0].Replace("\\u002B", "+").Replace("\\u0026", "&")),
        ];
    }

    private string PathOf(ReleaseFile file)
    {
        var folder = settings.Table["folder"]?.AsText() ?? FolderThatIsRead(file);
        var path = Paths.Clean(Path.Join(Clone, folder, file.Name));
        var isInside = Paths.IsWithin(path, Clone) && !folder.Contains(".git", StringComparison.OrdinalIgnoreCase);
        return isInside
            ? path
            : throw settings.Table["folder"]!.Error(
                "`folder` is not a folder of that repository",
                $"write folder = \"{UsualFolders[0]}\""
            );
    }

    /// <summary>
    /// Chooses the folder that Homebrew or Scoop will read. Both read the repository's root only if the usual folder
    /// does not exist, so creating that folder would hide all the files in the root.
    /// </summary>
    private string FolderThatIsRead(ReleaseFile file)
    {
        if (Array.Find(UsualFolders, name => Directory.Exists(Path.Join(Clone, name))) is not { } usual)
        {
            var hasOthersAtTop = FileReader
                .Names(Clone)
                .Exists(name => Path.GetExtension(name) == Path.GetExtension(file.Name));
            return hasOthersAtTop ? "" : UsualFolders[0];
        }
        var earlier = Directory
            .EnumerateFiles(Path.Join(Clone, usual), file.Name, SearchOption.AllDirectories)
            .FirstOrDefault();
        return earlier is null ? usual : Path.GetRelativePath(Clone, Path.GetDirectoryName(earlier)!);
    }

    private void Commit(string path, string text, string message)
    {
        AtomicFile.WriteText(path, text);
        Run(Clone, "add", "--force", "--", path);
        var hasIdentity = Git.Try(Git.Elsewhere, Clone, "config", "user.email").ExitCode == 0;
        string[] identity = hasIdentity ? [] : ["-c", "user.name=goshim", "-c", "user.email=goshim@localhost"];
        Run(Clone, [.. identity, "commit", "--quiet", "--message", message]);
    }

    private void RequireDownloads(string text)
    {
        foreach (var (url, hash) in ValuesOf("url", text).Zip(ValuesOf(IsHomebrew ? "sha256" : "hash", text)))
        {
            var address = Address.Parse(url.Split('#')[0]);
            var answer = client.Hash(new(HttpMethod.Get, address));
            if (answer.Sha256 == hash)
                continue;
            var problem = answer.IsSuccess ? "has different content" : $"cannot be downloaded (HTTP {answer.Status})";
            throw new GoShimException(
                $"{address} {problem}, so nothing is committed to {Address.Redact(Url)}",
                "publish the release's files first, or correct `download-url`"
            );
        }
    }

    private void Run(string folder, params string[] arguments)
    {
        var result = programs.Capture(Command.Find(["git", .. arguments], [.. Git.Elsewhere, .. Login()], folder));
        if (result.ExitCode != 0)
            throw new GoShimException(
                $"git failed for {Address.Redact(Url)}{result.Transcript.Replace(Url, Address.Redact(Url))}",
                "check that git can push there, or name a token in `token-env`"
            );
    }

    /// <summary>
    /// A token goes to git in its environment, for this one address, and never in an argument or a file.
    /// </summary>
    private List<VariableChange> Login()
    {
        if (settings.NamedToken(ForgeTokens.OfAnyForge(Url, settings)) is not { } token)
            return [];
        if (Address.CheckTrusted(Url) is not null)
            throw settings.Table["token-env"]!.Error(
                "a token goes only to an https URL",
                "give `repository` as one, or leave `token-env` out"
            );
        var basic = Convert.ToBase64String(Encoding.UTF8.GetBytes($"x-access-token:{token}"));
        var slot = int.TryParse(settings.Variable("GIT_CONFIG_COUNT"), out var count) ? count : 0;
        return
        [
            new("GIT_CONFIG_COUNT", $"{slot + 2}"),
            new($"GIT_CONFIG_KEY_{slot}", $"http.{Url}.extraHeader"),
            new($"GIT_CONFIG_VALUE_{slot}", $"Authorization: Basic {basic}"),
            new($"GIT_CONFIG_KEY_{slot + 1}", "http.followRedirects"),
            new($"GIT_CONFIG_VALUE_{slot + 1}", "false"),
        ];
    }
}
