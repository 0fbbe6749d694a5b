using GoShim.Core;
using GoShim.Core.Signing;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>
/// `release sign`. The manifest and the checksums of a build define its release, so they are checked and never written
/// again. Any other folder is signed as it is.
/// </summary>
public static class FolderSigner
{
    private const string BuildAgain = "move that folder away, and run `goshim release build` again";

    public static Checksums Sign(string path, SemanticVersion version, SigningKey key)
    {
        var manifest = Manifest.Read(path);
        var folder = Manifest.FolderAt(path);
        // A build whose manifest was deleted or damaged is still a build.
        var isBuild =
            manifest is not null
            || (folder.HasOwnChecksums && folder.Open(keys: null).HashOf(Manifest.Name) is not null);
        var checksums = isBuild ? OfBuild(path, folder, manifest, version) : folder.WriteChecksums(version);
        folder.Sign(key);
        return checksums;
    }

    private static Checksums OfBuild(string path, ReleaseFolder folder, Manifest? manifest, SemanticVersion version)
    {
        if (!folder.HasOwnChecksums)
            throw new GoShimException($"{path} has lost the checksums of its build, so it is not signed", BuildAgain);
        var checksums = folder.Open(keys: null);
        var differences = folder.Differences(checksums);
        if (manifest is not null)
            differences.AddRange(manifest.DifferencesFrom(checksums));
        if (differences.Count > 0)
            throw new GoShimException(
                $"{path} is not what `release build` made, so it is not signed\n    "
                    + string.Join("\n    ", differences),
                BuildAgain
            );
        if (checksums.Version != version)
            throw new GoShimException(
                $"{path} holds a build of {checksums.Version}, so it is not signed as {version}",
                $"give --version {checksums.Version}, or run `goshim release build --version {version}`"
            );
        return checksums;
    }
}
