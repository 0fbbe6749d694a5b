using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Signing;
using GoShim.Core.Trust;

namespace GoShim.Automation.Publishing;

/// <summary>Verifies a folder, and refuses one that is not fit to publish.</summary>
public sealed class ReleaseReader(ReleaseFinder releases, ReleaseVerifier verifier, IReporter reporter)
{
    /// <param name="keys">
    /// The public keys that are trusted to sign the release. If empty, the only check of the signatures is that they
    /// match the checksums.
    /// </param>
    /// <param name="isNamed">True if the user named the folder, and so may mean another release than HEAD's.</param>
    internal ProductRelease Read(string path, IReadOnlyList<string> keys, bool isNamed)
    {
        var folder = Manifest.FolderAt(path);
        var verification = verifier.Verify(path, keys.Count > 0 ? keys : folder.Signers(), rebuild: false);
        verification.RequireNoProblems(path);
        var checksums = verification.Checksums;
        var manifest = Manifest.Read(path);
        var version = checksums.Version;
        if (manifest?.IsSnapshot == true || version.Prerelease.StartsWith("snapshot.", StringComparison.Ordinal))
            throw new GoShimException(
                $"{path} is a snapshot, which is never published",
                "tag a commit, and build it without --snapshot"
            );
        if (manifest?.IsPartial == true)
            throw new GoShimException(
                $"{path} has only some of the project's targets: {string.Join(", ", manifest.Targets)}",
                "run `goshim release build` without --target"
            );
        if (manifest is not null && manifest.Version != $"{version}")
            throw new GoShimException(
                $"{path} is a build of {manifest.Version}, but its checksums say {version}",
                "run `goshim release build` again"
            );

        var checkout = releases.Checkout;
        var tagged = checkout.TagOf(version);
        var tag = new VersionTag(manifest?.Tag ?? tagged?.Name ?? version.Tag, version);
        var taggedCommit = tagged is null ? null : checkout.Commit($"refs/tags/{tagged.Name}");
        var commit = manifest is null ? taggedCommit ?? checkout.Commit("HEAD") : CommitOf(manifest);
        if (taggedCommit is not null && taggedCommit != commit)
            throw new GoShimException(
                $"{path} was built from {commit.ShortHash}, but {tagged!.Name} is {taggedCommit.ShortHash}",
                "build it again from the tag"
            );
        if (!isNamed && checkout.TagsAt("HEAD") is [var ofHead, ..] all && !all.Exists(each => each.Version == version))
            throw new GoShimException(
                $"{path} holds {tag.Name}, but HEAD is tagged {ofHead.Name}",
                $"run `goshim release build` first; to publish {tag.Name} all the same, name its folder"
            );

        var name = manifest?.Product ?? releases.Spec.Name ?? Path.GetFileName(releases.Folder);
        return new(
            name,
            tag,
            commit,
            FilesOf(path, checksums, folder, manifest),
            new(() => releases.Notes.At(commit.Hash, version))
        )
        {
            HasLocalTag = tagged is not null,
            PushCommand = PushCommandFor(commit, tag.Name, hasLocalTag: tagged is not null),
        };
    }

    /// <summary>A branch that ends at the commit is pushed too, because an empty repository needs one.</summary>
    private string PushCommandFor(GitCommit commit, string tag, bool hasLocalTag)
    {
        var checkout = releases.Checkout;
        var push = $"git push {checkout.RemoteName ?? "origin"}";
        if (checkout.IsOnBranch && checkout.Commit("HEAD").Hash == commit.Hash)
            return hasLocalTag ? $"{push} HEAD {tag}" : $"{push} HEAD";
        return hasLocalTag ? $"{push} {tag}" : $"{push} {commit.Hash}:refs/tags/{tag}";
    }

    private List<ReleaseFile> FilesOf(string path, Checksums checksums, ReleaseFolder folder, Manifest? manifest)
    {
        var listed = checksums.Files.OrderBy(file => manifest?.PackageSignatures.Contains(file.Name));
        var hasCertificate =
            releases.Spec.SignCommand?.Exists(word => word.Contains("${certificate}", StringComparison.Ordinal))
            == true;
        List<string> ownNames = [.. folder.OwnFiles(), .. manifest?.CommandSignaturesIn(path, hasCertificate) ?? []];
        // The verifier has named the other files that are left out.
        if (folder.Companions().Except(ownNames).Except(folder.Uncovered()).ToList() is [_, ..] others)
            reporter.Warn(
                $"goshim did not make these for this release, and does not send them: {string.Join(", ", others)}"
            );
        var own = ownNames
            .Order(StringComparer.Ordinal)
            .Select(name => new FileHash(name, Sha256.OfFile(Path.Join(path, name))));
        return [.. listed.Concat(own).Select(file => new ReleaseFile(Path.Join(path, file.Name), file.Sha256))];
    }

    private GitCommit CommitOf(Manifest manifest) =>
        manifest.Commit.All(char.IsAsciiHexDigit)
            ? releases.Checkout.Commit(manifest.Commit)
            : throw new GoShimException($"{Manifest.Name} names no commit", "build the release again");
}
