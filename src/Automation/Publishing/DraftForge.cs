using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Text;

namespace GoShim.Automation.Publishing;

/// <summary>The steps that GitHub and Gitea share: create a draft release, upload its files, then publish it.</summary>
internal abstract class DraftForge(Repository repository, Api api) : IDestination
{
    private const int LongestNotes = 120_000;

    /// <summary>
    /// Starts a hidden comment at the end of a draft's release notes. The comment names the draft's commit.
    /// </summary>
    private const string CommitMark = "\n<!-- goshim: ";

    /// <summary>The release on the server; undefined until the release exists.</summary>
    private JsonElement current;

    protected Api Api => api;
    protected Repository Repository => repository;

    public List<Shipment> Plan(ProductRelease release)
    {
        if (api.Get("").Field("permissions").Field("push").ValueKind == JsonValueKind.False && ReportsPermissions)
            throw new GoShimException(
                $"the token may not write to {repository}",
                "give one that may write its releases"
            );
        var history = HistoryOf(release);
        history.RequireMatches(release);
        var all = api.List("releases", PageSizeParameter);
        current = all.Where(each => each.Text("tag_name") == release.Tag.Name).OrderBy(IsDraft).FirstOrDefault();
        var exists = current.ValueKind != JsonValueKind.Undefined;
        var assets = exists ? api.List($"releases/{current.Number("id")}/assets", PageSizeParameter) : [];
        var isBackport = all.Exists(other => !IsDraft(other) && release.IsOutrankedBy(other.Text("tag_name")));
        var isPublished = exists && !IsDraft(current);
        var isAbandoned = exists && !isPublished && IsForAnotherCommit(current, release);
        if (isAbandoned)
            RequireNoStrays(assets, release);
        if (!history.HasTag)
            CheckWithoutTag(history, release);
        // GitHub may refuse a workflow's token that names a commit, so it is named only if the tag has to be made.
        var target = history.HasTag ? null : release.Commit.Hash;

        void EnsureDraft()
        {
            if (current.ValueKind != JsonValueKind.Undefined)
                return;
            WaitUntilReadyForDraft(history, release);
            current = api.Send(HttpMethod.Post, "releases", DraftOf(release, target));
        }

        void Publish()
        {
            EnsureDraft();
            var changes = Publication(isLatest: !isBackport && !release.Version.IsPrerelease);
            Describe(changes, release, target);
            // A person may have written the draft, or goshim may have created it before the tag was moved. Notes that
            // goshim wrote for another commit are replaced; other notes are kept.
            var notes = current.Text("body").Split(CommitMark)[0];
            changes["body"] = isAbandoned || notes == "" ? NotesOf(release) : notes;
            RequirePublished(api.Send(HttpMethod.Patch, $"releases/{current.Number("id")}", changes), release);
        }

        _ = release.Notes.Value; // Generate the notes now, so that a failure happens during planning.
        var files = release.Files.Select(file => ShipmentOf(file, release, assets, isPublished, EnsureDraft));
        return
        [
            .. files,
            new(
                $"release {release.Tag.Name}",
                $"{repository}/releases/tag/{release.Tag.Name}",
                isPublished ? null : Publish
            ),
        ];
    }

    protected abstract string Name { get; }

    protected abstract string PageSizeParameter { get; }

    /// <summary>
    /// False for a token that does not belong to a user. The service reports no permissions for such a token, even if
    /// the token can write.
    /// </summary>
    protected virtual bool ReportsPermissions => true;

    /// <returns>Null if the asset is the remains of a failed upload.</returns>
    protected abstract string? HashOf(JsonElement asset);

    /// <returns>The new asset.</returns>
    protected abstract JsonElement Upload(JsonElement release, ReleaseFile file);

    protected abstract string PathOf(JsonElement release, JsonElement asset);

    protected abstract JsonObject Publication(bool isLatest);

    protected abstract ForgeHistory HistoryOf(ProductRelease release);

    /// <summary>
    /// Warns or throws, as it depends on the forge whether a release is safe to publish before its tag.
    /// </summary>
    protected abstract void CheckWithoutTag(ForgeHistory history, ProductRelease release);

    protected virtual void WaitUntilReadyForDraft(ForgeHistory history, ProductRelease release) { }

    /// <summary>The tag's name for a URL's path, where a slash in it stays one.</summary>
    protected static string TagInPath(ProductRelease release) =>
        string.Join('/', release.Tag.Name.Split('/').Select(Uri.EscapeDataString));

    private static bool IsDraft(JsonElement release) => release.Field("draft").ValueKind == JsonValueKind.True;

    /// <summary>
    /// True if goshim created the draft for another commit. goshim names the target by its full hash, while a person
    /// picks a branch.
    /// </summary>
    private static bool IsForAnotherCommit(JsonElement draft, ProductRelease release)
    {
        var target = draft.Text("body").Split(CommitMark) is [_, var rest]
            ? rest.Split(' ')[0]
            : draft.Text("target_commitish");
        var isHash = target.Length == release.Commit.Hash.Length && target.All(char.IsAsciiHexDigit);
        return isHash && target != release.Commit.Hash;
    }

    private static string NotesOf(ProductRelease release)
    {
        var notes = release.Notes.Value;
        if (notes.Length <= LongestNotes)
            return notes;
        var lastWholeLine = Math.Max(0, notes.LastIndexOf('\n', LongestNotes));
        return notes[..lastWholeLine] + "\n\n...";
    }

    private static JsonObject DraftOf(ProductRelease release, string? target)
    {
        var draft = new JsonObject
        {
            ["name"] = release.Tag.Name,
            ["body"] = $"{NotesOf(release)}{CommitMark}{release.Commit.Hash} -->",
            ["draft"] = true,
        };
        Describe(draft, release, target);
        return draft;
    }

    /// <summary>
    /// Sets the fields that both creating and editing need. A draft can lose its tag if an edit omits the tag.
    /// </summary>
    private static void Describe(JsonObject json, ProductRelease release, string? target)
    {
        json["tag_name"] = release.Tag.Name;
        json["prerelease"] = release.Version.IsPrerelease;
        if (target is not null)
            json["target_commitish"] = target;
    }

    private void RequirePublished(JsonElement answer, ProductRelease release)
    {
        if (answer.Text("tag_name") == release.Tag.Name && !IsDraft(answer))
            return;
        var state = IsDraft(answer) ? "a draft" : "published";
        var tag = Wording.Quote(answer.Text("tag_name"));
        throw new GoShimException(
            $"{repository} left the release {release.Tag.Name} {state}, under the tag {tag}",
            $"correct it at {repository}/releases"
        );
    }

    private void RequireNoStrays(List<JsonElement> assets, ProductRelease release)
    {
        var names = assets.Select(asset => asset.Text("name"));
        var strays = names.Except(release.Files.Select(file => file.Name)).ToList();
        if (strays.Count > 0)
            throw new GoShimException(
                $"the draft {release.Tag.Name} is from another commit, and holds {string.Join(", ", strays)}",
                $"delete those files, or the draft, at {repository}/releases"
            );
    }

    /// <summary>A draft's files are not public yet, so a draft's file with different content is replaced.</summary>
    private Shipment ShipmentOf(
        ReleaseFile file,
        ProductRelease release,
        List<JsonElement> assets,
        bool isPublished,
        Action ensureDraft
    )
    {
        var url = release.Values.With("file", file.Escaped).Expand(repository.DownloadUrl(Name));
        var namesakes = assets.FindAll(asset => asset.Text("name") == file.Name);
        var hashes = namesakes.Select(HashOf).OfType<string>().ToList();
        if (hashes.Count > 0 && hashes.TrueForAll(hash => hash == file.Sha256))
            return new(file.Name, url, Send: null);
        if (hashes.Count > 0 && isPublished)
            throw IDestination.OtherBytes(file.Name, url);
        if (isPublished && current.Field("immutable").ValueKind == JsonValueKind.True)
            throw new GoShimException(
                $"the release {release.Tag.Name} is immutable, and lacks {file.Name}",
                "release a new version"
            );

        return new(file.Name, url, () =>
        {
            ensureDraft();
            foreach (var asset in namesakes)
                api.Send(HttpMethod.Delete, PathOf(current, asset));
            var savedAs = Upload(current, file).Text("name");
            if (savedAs != file.Name)
                throw new GoShimException(
                    $"{repository} saved {file.Name} as {Wording.Quote(savedAs)}",
                    "delete it there, and name the file with letters, digits, dots and hyphens"
                );
        });
    }
}
