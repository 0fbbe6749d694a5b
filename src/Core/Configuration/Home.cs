using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

/// <summary>Where everything lives under GOSHIM_HOME. docs/formats.md describes each part.</summary>
public sealed record Home(string Root)
{
    public const string Variable = "GOSHIM_HOME",
        OutageMark = "outage-1",
        SwitchFolder = "switch-1";

    /// <summary>True if no variable named it, and it is the home that the running file was installed in.</summary>
    public bool IsAroundProgram { get; init; }

    /// <summary>For such a home: the user's own, which takes over if this one must be written and cannot be.</summary>
    public string? Successor { get; init; }

    /// <summary>True if it can only be read, and the user can have a home of their own.</summary>
    public bool IsBorrowed =>
        Successor is not null
        && !FileReader.IsWritableFolder(Root)
        && FileReader.IsWritableFolder(Path.GetDirectoryName(Successor)!);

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

    /// <summary>The path of a command in the bin folder.</summary>
    public string Program(string name) => Path.Join(Bin, name + Platform.Current.ExecutableSuffix);

    /// <summary>
    /// Every change to a home begins by taking one of its locks, so this is where a borrowed one is given up.
    /// </summary>
    public string LockFile(string key)
    {
        RequireNotBorrowed();
        return Path.Join(Locks, key + ".lock");
    }

    public void RequireNotBorrowed()
    {
        if (IsBorrowed)
            throw new BorrowedHomeException();
    }

    /// <summary>Held while a project's file and its lock are changed together.</summary>
    public FileLock LockProjectFiles() => FileLock.Acquire(LockFile("project-files"), cancellation: Interruption.Token);

    /// <summary>
    /// True for the names that goshim gives to files in the cache folder. The home may hold other things too.
    /// </summary>
    public static bool IsCacheFile(string name) =>
        name.Split('-', '.')
            is ["index" or "outage" or "switch" or "published" or "shared" or "links", "1", ..]
                or ["libsodium", { Length: 16 }, ..];

    public static string? Default(Surroundings surroundings)
    {
        if (!OperatingSystem.IsWindows())
            return surroundings.UserFolder is { } user ? Path.Join(user, ".goshim") : null;
        var appData = surroundings.Variable("LOCALAPPDATA")
            ?? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
        return Path.Join(appData, "goshim");
    }

    /// <summary>True if goshim finds this home with no variable set.</summary>
    public bool IsDefault(Surroundings surroundings) => IsAroundProgram || Paths.Same(Root, Default(surroundings));
}
