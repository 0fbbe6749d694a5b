using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

/// <summary>Where everything lives under GOSHIM_HOME. docs/formats.md describes each part.</summary>
public sealed record Home(string Root)
{
    public const string Variable = "GOSHIM_HOME",
        OutageMark = "outage-1",
        MissMark = "missed-1",
        SwitchFolder = "switch-1";

    /// <summary>True if no variable named it, and it is the home that the running file was installed in.</summary>
    public bool IsAroundProgram { get; init; }

    /// <summary>
    /// A home that cannot be written, such as an image's. Its toolchains, tools and settings serve where this one has
    /// none of its own.
    /// </summary>
    public Home? Base { get; init; }

    /// <summary>This one, and then its base.</summary>
    public Home[] Layers => Base is null ? [this] : [this, Base];

    /// <summary>The one whose bin folder has `go`.</summary>
    public Home OfLaunchers => Base is null || File.Exists(SetupMark) ? this : Base;

    /// <summary>The goshim that new names in the bin folder are to lead to.</summary>
    public string Launcher => File.Exists(Program("goshim")) ? Program("goshim") : ShimIdentity.OwnPath;

    /// <summary>
    /// Left by `goshim setup`, to tell a home that holds nothing else yet from any folder with a bin in it.
    /// </summary>
    public string SetupMark => Path.Join(Bin, ".goshim-home");

    public string Bin => Path.Join(Root, "bin");
    public string Toolchains => Path.Join(Root, "toolchains");
    public string Receipts => Path.Join(Root, "receipts");
    public string Used => Path.Join(Root, "used");
    public string Downloads => Path.Join(Root, "downloads");
    public string Cache => Path.Join(Root, "cache");
    public string Locks => Path.Join(Root, "locks");
    public string TreeHeads => Path.Join(Root, "sumdb");
    public string Tools => Path.Join(Root, "tools");

    public string Builds => Path.Join(Root, "builds");
    public string Wrapper => Path.Join(Root, "wrapper");
    public string Launches => Path.Join(Root, "launches");
    public string ConfigFile => Path.Join(Root, "config.toml");
    public string StateFile => Path.Join(Root, "state.toml");
    public string GlobalToolsFile => Path.Join(Root, "tools.toml");
    public string GitIgnoreFile => Path.Join(Root, ".gitignore");

    /// <summary>The path of a command in the bin folder.</summary>
    public string Program(string name) => Path.Join(Bin, name + Platform.Current.ExecutableSuffix);

    /// <summary>Every change to a home begins by taking one of its locks.</summary>
    public string LockFile(string key)
    {
        HideFromGit();
        return Path.Join(Locks, key + ".lock");
    }

    /// <summary>
    /// A CI job may keep its home in the checkout. A folder that holds other things too is left visible.
    /// </summary>
    public void HideFromGit()
    {
        if (File.Exists(GitIgnoreFile) || !FileReader.Names(Root).TrueForAll(IsOwnName))
            return;
        FileMoves.Try(() =>
        {
            Ownership.CreateFolder(Root);
            File.WriteAllText(GitIgnoreFile, "# goshim's home\n*\n");
            Ownership.HandOver(GitIgnoreFile);
        });
    }

    /// <summary>For a base home, when something is to be removed from it.</summary>
    public GoShimException CannotGiveUp(string what) =>
        new($"{what} is in {Root}, which cannot be written", "remove it as that folder's owner");

    public bool IsGlobalToolsFile(string? path) => Array.Exists(Layers, layer => layer.GlobalToolsFile == path);

    /// <summary>
    /// True for the names that goshim gives to files in the cache folder. The home may hold other things too.
    /// </summary>
    public static bool IsCacheFile(string name) =>
        name.Split('-', '.')
            is [
                    "index"
                    or "outage"
                    or "missed"
                    or "known"
                    or "reminded"
                    or "edit"
                    or "switch"
                    or "published"
                    or "shared"
                    or "links",
                    "1",
                    ..,
                ]
                or ["libsodium", { Length: 16 }, ..];

    public static string? Default(TrackedEnvironment environment)
    {
        if (!OperatingSystem.IsWindows())
            return environment.UserFolder is { } user ? Path.Join(user, ".goshim") : null;
        var appData = environment.Variable("LOCALAPPDATA")
            ?? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
        return Path.Join(appData, "goshim");
    }

    /// <summary>True if goshim finds this home with no variable set.</summary>
    public bool IsDefault(TrackedEnvironment environment) => IsAroundProgram || Paths.Same(Root, Default(environment));

    private bool IsOwnName(string name)
    {
        string[] folders = [Toolchains, Receipts, Used, Downloads, Cache, Locks, TreeHeads, Tools, Builds, Wrapper];
        string[] others = [Launches, ConfigFile, StateFile, GlobalToolsFile];
        var path = Path.Join(Root, name);
        return folders.Contains(path) || others.Contains(path) || (path == Bin && HoldsOnlyLaunchers());
    }

    private bool HoldsOnlyLaunchers() =>
        FileReader.Names(Bin).TrueForAll(name => name.TrimStart('.').StartsWith("go", StringComparison.Ordinal));
}
