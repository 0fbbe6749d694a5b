using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

/// <summary>Where everything lives under GOSHIM_HOME. docs/formats.md describes each part.</summary>
public sealed record Home(string Root)
{
    public const string Variable = "GOSHIM_HOME",
        OutageMark = "outage-1",
        MissMark = "missed-1",
        SwitchFolder = "switch-1",
        GitIgnoreText = "# goshim's home\n*\n";

    /// <summary>
    /// True if this home was not named by GOSHIM_HOME, but was found because the running executable is installed in it.
    /// </summary>
    public bool IsAroundProgram { get; init; }

    /// <summary>
    /// A read-only home, such as one in a container image. Its toolchains, tools and settings are the fallback for
    /// those that this home does not have.
    /// </summary>
    public Home? Base { get; init; }

    /// <summary>This home, and then its base home if it has one.</summary>
    public Home[] Layers => Base is null ? [this] : [this, Base];

    /// <summary>The home whose bin folder has the `go` launcher: this home or its base home.</summary>
    public Home OfLaunchers => Base is null || File.Exists(SetupMark) ? this : Base;

    /// <summary>The goshim executable that new links in the bin folder should point to.</summary>
    public string Launcher => File.Exists(Program("goshim")) ? Program("goshim") : ShimIdentity.OwnPath;

    /// <summary>
    /// A marker file that `goshim setup` creates. It distinguishes a new, empty home from any other folder that
    /// contains a bin folder.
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
    public string Saved => Path.Join(Root, "saved");
    public string Wrapper => Path.Join(Root, "wrapper");
    public string Launches => Path.Join(Root, "launches");
    public string ConfigFile => Path.Join(Root, "config.toml");
    public string StateFile => Path.Join(Root, "state.toml");
    public string GlobalToolsFile => Path.Join(Root, "tools.toml");
    public string GitIgnoreFile => Path.Join(Root, ".gitignore");

    /// <summary>The path of a command in the bin folder.</summary>
    public string Program(string name) => Path.Join(Bin, name + Platform.Current.ExecutableSuffix);

    /// <summary>
    /// The path of one of the home's lock files. Every change to a home begins by taking a lock, so this is also where
    /// the home is hidden from git.
    /// </summary>
    public string LockFile(string key)
    {
        HideFromGit();
        return Path.Join(Locks, key + ".lock");
    }

    /// <summary>
    /// Writes a .gitignore that ignores the whole home, because a CI job may keep its home inside the checkout. Does
    /// nothing if the folder also holds files that are not goshim's.
    /// </summary>
    public void HideFromGit()
    {
        if (File.Exists(GitIgnoreFile) || !FileReader.Names(Root).TrueForAll(IsOwnName))
            return;
        FileMoves.Try(() =>
        {
            Ownership.CreateFolder(Root);
            File.WriteAllText(GitIgnoreFile, GitIgnoreText);
            Ownership.HandOver(GitIgnoreFile);
        });
    }

    /// <summary>The error for an attempt to remove something from a read-only base home.</summary>
    public GoShimException CannotGiveUp(string what) =>
        new($"{what} is in {Root}, which cannot be written", "remove it as that folder's owner");

    public bool IsGlobalToolsFile(string? path) => Array.Exists(Layers, layer => layer.GlobalToolsFile == path);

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
        string[] others = [Launches, Saved, ConfigFile, StateFile, GlobalToolsFile];
        var path = Path.Join(Root, name);
        return folders.Contains(path) || others.Contains(path) || (path == Bin && HoldsOnlyLaunchers());
    }

    private bool HoldsOnlyLaunchers() =>
        FileReader.Names(Bin).TrueForAll(name => name.TrimStart('.').StartsWith("go", StringComparison.Ordinal));
}
