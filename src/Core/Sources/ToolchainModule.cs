using GoShim.Core.Archives;
using GoShim.Core.Host;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>How a toolchain is published as a Go module.</summary>
public static class ToolchainModule
{
    public const string Name = "golang.org/toolchain";
    private const string VersionPrefix = "v0.0.1-";

    public static string VersionOf(Release release, Platform platform) => $"{VersionPrefix}{release.Name}.{platform}";

    /// <summary>Reads the answer to @v/list.</summary>
    public static IEnumerable<(Release Release, Platform Platform)> ParseList(byte[] list)
    {
        foreach (var version in Encoding.UTF8.GetString(list).Split('\n').Select(line => line.Trim().Split(' ')[0]))
        {
            if (
                version.StartsWith(VersionPrefix, StringComparison.Ordinal)
                && version.LastIndexOf('.') is var dot
                && dot > VersionPrefix.Length
                && Release.FromName(version[VersionPrefix.Length..dot]) is { IsMicrosoft: false } release
                && Platform.TryParse(version[(dot + 1)..]) is { } platform
            )
            {
                yield return (release, platform);
            }
        }
    }

    /// <summary>
    /// A module cannot hold another's go.mod, so the toolchain's are packed as _go.mod. Returns the files as they then
    /// are.
    /// </summary>
    internal static List<FileHash> RestoreGoMods(StagedTree tree) =>
        [
            .. tree.Files.Select(file =>
            {
                if (!Path.GetFileName(file.Name.AsSpan()).SequenceEqual("_go.mod"))
                    return file;
                var restored = file with { Name = file.Name[..^"_go.mod".Length] + "go.mod" };
                FileMoves.Retrying(() =>
                    File.Move(Path.Join(tree.Root, file.Name), Path.Join(tree.Root, restored.Name))
                );
                return restored;
            }),
        ];
}
