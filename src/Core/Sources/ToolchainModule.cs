using GoShim.Core.Archives;
using GoShim.Core.Files;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>How a toolchain is published as a Go module.</summary>
public static class ToolchainModule
{
    public const string Name = "golang.org/toolchain";
    private const string VersionPrefix = "v0.0.1-";
    private const string PackedGoMod = "_go.mod";

    /// <summary>The folders of the archive that Go's cmd/distpack leaves out of the module.</summary>
    private static readonly string[] OmittedFolders = ["api", "doc", "misc", "test"];

    public static string VersionOf(GoRelease release, Platform platform) => $"{VersionPrefix}{release.Name}.{platform}";

    /// <summary>
    /// A module has no `misc` folder. Before Go 1.24, that held wasm_exec.js, which every WebAssembly program needs.
    /// </summary>
    internal static bool LacksWasmSupport(GoRelease release) =>
        release.Version < GoFeatures.FirstWith(Feature.WasmSupportInLib);

    /// <summary>Reads the answer to @v/list.</summary>
    public static IEnumerable<Build> ParseList(byte[] list) =>
        Encoding
            .UTF8.GetString(list)
            .Split('\n')
            .Select(line => ParseVersion(line.Trim().Split(' ')[0]))
            .OfType<Build>();

    /// <summary>
    /// The relative path of the module's zip, which is the same in a proxy and in Go's download cache.
    /// </summary>
    internal static string ZipPath(DownloadRequest downloadRequest) =>
        $"{Name}/@v/{VersionOf(downloadRequest.Release, downloadRequest.Platform)}.zip";

    /// <summary>
    /// Renames each _go.mod to go.mod, and returns the file list with the new names. A module cannot contain another
    /// module's go.mod, so the toolchain's go.mod files are packed as _go.mod.
    /// </summary>
    internal static FileHashCollection RestoreGoMods(StagedTree tree) =>
        [.. tree.Files.Select(file => Restore(tree.Root, file))];

    /// <summary>The prefix of every name in the module's zip.</summary>
    internal static string PrefixOf(GoRelease release, Platform platform) => $"{Name}@{VersionOf(release, platform)}/";

    /// <summary>The h1 of the module that is made from an archive with these files.</summary>
    public static string HashOfArchive(Build build, IEnumerable<FileHash> files)
    {
        var kept = files.Where(file => file.Name.Split('/', 2) is not [var top, _] || !OmittedFolders.Contains(top));
        FileHashCollection packed = [.. kept.Select(file => file with { Name = PackedName(file.Name) })];
        return ModuleHash.Of(PrefixOf(build.Release, build.Platform), packed);
    }

    private static string PackedName(string name) =>
        name.EndsWith("/go.mod", StringComparison.Ordinal) ? name[..^"go.mod".Length] + PackedGoMod : name;

    internal static string UnpackedName(string name) =>
        Path.GetFileName(name.AsSpan()) is PackedGoMod ? name[..^PackedGoMod.Length] + "go.mod" : name;

    private static FileHash Restore(string root, FileHash file)
    {
        var restored = file with { Name = UnpackedName(file.Name) };
        if (restored == file)
            return file;
        FileMoves.Retrying(() => File.Move(Path.Join(root, file.Name), Path.Join(root, restored.Name)));
        return restored;
    }

    private static Build? ParseVersion(string version)
    {
        var dot = version.LastIndexOf('.');
        if (!version.StartsWith(VersionPrefix, StringComparison.Ordinal) || dot <= VersionPrefix.Length)
            return null;
        var release = GoRelease.FromName(version[VersionPrefix.Length..dot]);
        var platform = Platform.TryParse(version[(dot + 1)..]);
        return release is { IsMicrosoft: false } && platform is not null ? new(release, platform) : null;
    }
}
