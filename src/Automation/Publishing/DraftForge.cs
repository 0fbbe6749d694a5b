using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Text;

namespace GoShim.Automation.Publishing;

/// <summary>What GitHub and Gitea share: a release is made as a draft, given its files, and then published.</summary>
internal abstract class DraftForge(Repository repository, Api api) : IDestination
{
    private const int LongestNotes = 120_000;

    /// <summary>Ends a draft's notes, unseen, and says which commit the draft is from.</summary>
    private const string CommitMark = "\n<!-- goshim: ";

    /// <summary>The release on the server; undefined until there is one.</summary>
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
        var all = api.List("releases", PageSizeParameter);
        current = all.Where(each => each.Text("tag_name") == release.Tag.Name).OrderBy(IsDraft).FirstOrDefault();
        var exists = current.ValueKind != JsonValueKind.Undefined;
        var assets = exists ? api.List($"releases/{current.Number("id")}/assets", PageSizeParameter) : [];
        var isBackport = all.Exists(other => !IsDraft(other) && release.IsOutrankedBy(other.Text("tag_name")));
        var isPublished = exists && !IsDraft(current);
        var isAbandoned = exists && !isPublished && IsForAnotherCommit(current, release);
        if (isAbandoned)
            RequireNoStrays(assets, release);
        var target = isPublished ? null : TargetOf(release);

        void EnsureDraft()
        {
            if (current.ValueKind == JsonValueKind.Undefined)
                current = api.Send(HttpMethod.Post, "releases", DraftOf(release, target));
        }

        void Publish()
        {
            EnsureDraft();
            var changes = Publication(isLatest: !isBackport && !release.Version.IsPrerelease);
            Describe(changes, release, target);
            // The draft may be a person's, or from before the tag was moved. Only a person's notes are kept.
            var notes = current.Text("body").Split(CommitMark)[0];
            changes["body"] = isAbandoned || notes == "" ? NotesOf(release) : notes;
            RequirePublished(api.Send(HttpMethod.Patch, $"releases/{current.Number("id")}", changes), release);
        }

        _ = release.Notes.Value; // A failure to make them belongs in the plan.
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

    /// <summary>False for a token that is not a user's, of which the service says that it may do nothing.</summary>
    protected virtual bool ReportsPermissions => true;

    /// <returns>Null if the asset is the remains of a failed upload.</returns>
    protected abstract string? HashOf(JsonElement asset);

    /// <returns>The new asset.</returns>
    protected abstract JsonElement Upload(JsonElement release, ReleaseFile file);

    protected abstract string PathOf(JsonElement release, JsonElement asset);

    protected abstract JsonObject Publication(bool isLatest);

    /// <summary>The commit to make the tag from; null if that is not to be said.</summary>
    protected virtual string? TargetOf(ProductRelease release) => release.Commit.Hash;

    private static bool IsDraft(JsonElement release) => release.Field("draft").ValueKind == JsonValueKind.True;

    /// <summary>goshim names a commit by its whole hash, where a person picks a branch.</summary>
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

    /// <summary>For an edit too, in which a draft that is not given its tag again can lose it.</summary>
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

    /// <summary>Nobody has seen a draft's files, so one with other bytes is replaced.</summary>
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
                    "delete it there, and give the file a plainer name"
                );
        });
    }
}
