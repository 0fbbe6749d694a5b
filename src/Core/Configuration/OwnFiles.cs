using GoShim.Core.Files;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

/// <summary>
/// The one rule for whether goshim made a file or folder in its home. The home may hold the user's files too, so
/// nothing is deleted from it unless this says so. A toolchain is goshim's if it has a receipt; a tool or a source
/// build, if it has goshim's marker file; and a file, if its first line is goshim's. Scratch files, which have no such
/// line, are marked by their whole name: a key, a hash or a format number, exactly as goshim writes it.
/// </summary>
public sealed class OwnFiles(Home home)
{
    /// <summary>The endings of a toolchain's files in the receipts folder.</summary>
    public const string ReceiptEnding = ".receipt",
        HashesEnding = ".sha256",
        ClonesEnding = ".clones";

    /// <summary>The files that goshim keeps at the top of a toolchain, a tool or a source build.</summary>
    public const string InnerReceipt = ".goshim-receipt",
        InnerHashes = ".goshim-sha256",
        BuildMarker = ".goshim-build",
        ToolMarker = ".entry",
        ToolUsageMark = ".used";

    /// <summary>The key of the lock and of the staging folder that all source builds share.</summary>
    public const string BuildsKey = "builds";

    /// <summary>The name prefix of the files that goshim keeps beside its executable.</summary>
    public const string SidecarPrefix = ".goshim-";

    private static readonly string[] LeftoverPrefixes =
    [
        StagingFolder.Prefix,
        AtomicFolder.TrashPrefix,
        AtomicFolder.BackupPrefix,
    ];

    /// <summary>The paths of goshim's own entries in one of the home's folders, sorted.</summary>
    public IEnumerable<string> In(string folder) =>
        FileReader.Names(folder).Order(StringComparer.Ordinal).Select(name => Path.Join(folder, name)).Where(Contains);

    /// <summary>goshim's toolchains, tools or source builds in that folder, without the unfinished ones.</summary>
    public List<string> TreesIn(string folder) =>
        [.. In(folder).Where(path => KeyOfLeftover(Path.GetFileName(path)) is null)];

    /// <param name="path">An entry of the home, or of one of its folders.</param>
    public bool Contains(string path)
    {
        var folder = Path.GetDirectoryName(path);
        var finalName = PendingFile.FinalNameOf(Path.GetFileName(path));
        var name = finalName ?? Path.GetFileName(path);
        var isPending = finalName is not null;
        return folder switch
        {
            _ when folder == home.Root => IsSettingsFile(name) && (isPending || Begins(path, "# goshim's "u8))
                || IsGitIgnore(path),
            _ when folder == home.Bin => IsSidecar(name),
            _ when folder == home.Toolchains => IsToolchain(path) || IsToolchainKey(KeyOfLeftover(name)),
            _ when folder == home.Receipts => ReleaseOfReceipt(name) is not null,
            _ when folder == home.Tools => IsTool(path) || IsHex(KeyOfLeftover(name), 16),
            _ when folder == home.Builds => IsBuild(path) || IsBuildKey(KeyOfLeftover(name)),
            _ when folder == home.Used => IsRelease(name) && IsEmptyFile(path),
            _ when folder == home.Locks => name.EndsWith(".lock", StringComparison.Ordinal) && IsLock(path),
            _ when folder == home.Downloads => KeyOfDownload(name) is not null,
            _ when folder == home.Cache => IsCacheFile(name) || IsCacheFolder(path),
            _ when folder == home.TreeHeads => isPending ? name.Contains('+') : Begins(path, "goshim-tree-head "u8),
            _ when folder == home.Launches => IsHex(name, 2) && IsPrivateFile(path),
            _ when folder == home.Wrapper => IsHex(name, 64) && HoldsOnly(path, IsWrapperFile),
            _ => false,
        };
    }

    /// <summary>True for a program that is goshim, a link to it, or what is left of such a link.</summary>
    public static bool IsLauncher(string path) =>
        Path.Exists(path) && (ShimIdentity.IsDamagedLink(path) || ShimIdentity.IsShim(path));

    /// <summary>True for the name of one of goshim's own notes within a toolchain, a tool or a build.</summary>
    public static bool IsNote(string name) =>
        name is InnerReceipt or InnerHashes or BuildMarker or ToolMarker or ToolUsageMark;

    /// <returns>What follows the prefix in the name of a staging, trash or backup folder; otherwise null.</returns>
    public static string? KeyOfLeftover(string name) =>
        Array.Find(LeftoverPrefixes, prefix => name.StartsWith(prefix, StringComparison.Ordinal)) is { } found
            ? name[found.Length..]
            : null;

    /// <summary>True for a trash or backup folder, which may hold the user's changes as well.</summary>
    public static bool IsDisplacedTree(string path) =>
        Path.GetFileName(path) is var name
        && KeyOfLeftover(name) is not null
        && !name.StartsWith(StagingFolder.Prefix, StringComparison.Ordinal);

    /// <returns>Null unless the name is that of a partial download.</returns>
    public static string? KeyOfDownload(string name) =>
        name.Split('@') is [var key, var rest] && rest.Split('.') is [var hash, "partial"] && IsHex(hash, 16)
            ? key
            : null;

    /// <returns>Null unless the name is that of a receipt, a list of hashes or a clone mark.</returns>
    public static GoRelease? ReleaseOfReceipt(string name) =>
        Path.GetExtension(name) is ReceiptEnding or HashesEnding or ClonesEnding
            ? GoRelease.FromName(Path.GetFileNameWithoutExtension(name))
            : null;

    /// <summary>
    /// True if a link's folder is a Go that goshim built, or was one before it was deleted. The user may link any
    /// other folder, even one beside goshim's builds.
    /// </summary>
    public bool IsBuildOrWas(string root) =>
        Paths.Same(Path.GetDirectoryName(root), home.Builds) && (IsBuild(root) || !Path.Exists(root));

    private static bool IsHex(string? text, int length) =>
        text?.Length == length && text.All(char.IsAsciiHexDigitLower);

    private static bool IsRelease(string name) => GoRelease.FromName(name) is not null;

    private static bool Begins(string path, ReadOnlySpan<byte> start) =>
        start.SequenceEqual(FileReader.Start(path, start.Length));

    private static bool IsEmptyFile(string path) => FileStatus.Of(path) is { IsRegular: true, Size: 0 };

    private static bool IsPrivateFile(string path) =>
        FileStatus.Of(path) is { IsRegular: true, Permissions: (int)AtomicFile.Private };

    private static bool HoldsOnly(string folder, Predicate<string> isOwnName) =>
        Directory.Exists(folder) && FileReader.Names(folder).TrueForAll(isOwnName);

    private static bool IsSettingsFile(string name) => name is "config.toml" or "state.toml" or "tools.toml";

    private static bool IsSidecar(string name) =>
        Path.GetFileNameWithoutExtension(name.TrimStart('.')).Split('-') switch
        {
            _ when !name.StartsWith(SidecarPrefix, StringComparison.Ordinal) => false,
            [_, "home" or "commands" or "lock" or "new" or "previous" or "outgoing"] => true,
            [_, "link" or "old" or "doctor", var number, ..] => IsHex(number, number.Length),
            _ => false,
        };

    private bool IsGitIgnore(string path) =>
        path == home.GitIgnoreFile
        && Encoding.UTF8.GetString(FileReader.Start(path, length: 100)) == Home.GitIgnoreText;

    private bool IsToolchain(string root)
    {
        var name = Path.GetFileName(root);
        string[] receipts =
        [
            Path.Join(home.Receipts, name + ReceiptEnding),
            Path.Join(home.Receipts, name + HashesEnding),
            Path.Join(root, InnerReceipt),
            Path.Join(root, InnerHashes),
        ];
        return IsRelease(name) && receipts.Any(File.Exists);
    }

    private static bool IsTool(string root) =>
        IsHex(Path.GetFileName(root), 16) && Begins(Path.Join(root, ToolMarker), "goshim-tool "u8);

    private static bool IsBuild(string root) =>
        IsBuildName(Path.GetFileName(root)) && Begins(Path.Join(root, BuildMarker), "goshim-build "u8);

    private static bool IsBuildName(string name) => name.Split('@') is [_, var commit] && IsHex(commit, 12);

    private static bool IsBuildKey(string? key) => key is not null && (key == BuildsKey || IsBuildName(key));

    private static bool IsToolchainKey(string? key) =>
        key is not null && (IsRelease(key) || (key.Split('-') is ["archive", var hash] && IsHex(hash, 16)));

    private static bool IsLock(string path)
    {
        var key = Path.GetFileNameWithoutExtension(path);
        var isOwnKey = key.Split('-') switch
        {
            ["state" or "config" or "sumdb" or "selfupdate" or BuildsKey] or ["project", "files"] => true,
            ["tool", var id] => IsHex(id, 16),
            ["mirror", var release, _, ..] => IsRelease(release),
            _ => IsToolchainKey(key),
        };
        return isOwnKey && IsEmptyFile(path);
    }

    private static bool IsCacheFile(string name) =>
        name.Split('-', 3) switch
        {
            ["outage" or "missed" or "known" or "shared", "1"] => true,
            ["index", "1", var rest] => rest.Split('-') is [var origin, "all.json" or "short.json"]
                && IsHex(origin, 16),
            ["reminded", "1", var release] => IsRelease(release),
            ["edit", "1", var number] => number.Length >= 8 && IsHex(number, number.Length),
            ["libsodium", var rest] => rest.Split('.') is [var hash, "so" or "dylib" or "dll"] && IsHex(hash, 16),
            _ => false,
        };

    private static bool IsCacheFolder(string path) =>
        Path.GetFileName(path) switch
        {
            "links-1" => HoldsOnly(path, name => IsHex(name, 16)),
            "published-1" => HoldsOnly(path, name => IsHex(PendingFile.FinalNameOf(name) ?? name, 64)),
            Home.SwitchFolder => HoldsOnly(path, IsSwitchName),
            _ => false,
        };

    /// <summary>A release's name may have a suffix there, as a `toolchain` line may.</summary>
    private static bool IsSwitchName(string name) =>
        name.StartsWith("go1", StringComparison.Ordinal) || name.StartsWith("proxy-", StringComparison.Ordinal);

    private static bool IsWrapperFile(string name) => name.Split('.')[0] is "goshim" or "go" or "download";
}
