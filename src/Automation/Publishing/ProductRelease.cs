using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Versions;

namespace GoShim.Automation.Publishing;

/// <summary>A file of a release.</summary>
public sealed record ReleaseFile(string Path, string Sha256)
{
    public string Name => System.IO.Path.GetFileName(Path);

    public long Size => new FileInfo(Path).Length;

    /// <summary>The file's name, escaped for use in a URL.</summary>
    public string Escaped => Uri.EscapeDataString(Name);
}

/// <summary>A verified release folder, with the product, the tag and the commit that it was built for.</summary>
/// <param name="Files">In the order to send them: the checksums and the signatures last.</param>
/// <param name="Notes">The release notes, generated on first use.</param>
public sealed record ProductRelease(
    string Name,
    VersionTag Tag,
    GitCommit Commit,
    IReadOnlyList<ReleaseFile> Files,
    Lazy<string> Notes
)
{
    /// <summary>False for a release that was built with --version, and whose tag the forge is to make.</summary>
    public required bool HasLocalTag { get; init; }

    /// <summary>The git command that gives the forge the release's commit and tag.</summary>
    public required string PushCommand { get; init; }

    public SemanticVersion Version => Tag.Version;

    public Placeholders Values => ReleaseBuildRequest.ValuesOf(Tag, Commit).With("name", Name);

    /// <summary>
    /// True if the tag is a higher final release of the same module, which makes this one a backport.
    /// </summary>
    public bool IsOutrankedBy(string otherTag)
    {
        static string Folder(string tag) => tag[..(tag.LastIndexOf('/') + 1)];
        var folder = Folder(otherTag);
        return folder == Folder(Tag.Name)
            && SemanticVersion.TryParse(otherTag[folder.Length..]) is { IsPrerelease: false } other
            && other > Version;
    }

    /// <summary>The files that a destination publishes. Throws if there are none.</summary>
    /// <param name="format">The package format that produces these files, for the error message.</param>
    public List<ReleaseFile> Require(Func<ReleaseFile, bool> isWanted, string format)
    {
        var wanted = Files.Where(isWanted).ToList();
        return wanted.Count > 0
            ? wanted
            : throw new GoShimException(
                $"the release has no {format} file",
                $"add \"{format}\" to `formats`, and build it again"
            );
    }
}
