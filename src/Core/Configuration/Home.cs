using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

/// <summary>Where everything lives under GOSHIM_HOME. docs/formats.md describes each part.</summary>
public sealed record Home(string Root)
{
    public const string Variable = "GOSHIM_HOME",
        OutageMark = "outage-1";

    public string Bin => Path.Join(Root, "bin");
    public string Toolchains => Path.Join(Root, "toolchains");
    public string Receipts => Path.Join(Root, "receipts");
    public string Used => Path.Join(Root, "used");
    public string Downloads => Path.Join(Root, "downloads");
    public string Cache => Path.Join(Root, "cache");
    public string Locks => Path.Join(Root, "locks");
    public string TreeHeads => Path.Join(Root, "sumdb");
    public string Tools => Path.Join(Root, "tools");
    public string Wrapper => Path.Join(Root, "wrapper");
    public string Launches => Path.Join(Root, "launches");
    public string ConfigFile => Path.Join(Root, "config.toml");
    public string StateFile => Path.Join(Root, "state.toml");
    public string GlobalToolsFile => Path.Join(Root, "tools.toml");

    /// <summary>The path of a command in the bin folder.</summary>
    public string Program(string name) => Path.Join(Bin, name + Platform.Current.ExecutableSuffix);

    public string LockFile(string key) => Path.Join(Locks, key + ".lock");

    /// <summary>Held while a project's file and its lock are changed together.</summary>
    public FileLock LockProjectFiles() => FileLock.Acquire(LockFile("project-files"), cancellation: Interruption.Token);

    /// <summary>
    /// True for the names that goshim gives to files in the cache folder. The home may hold other things too.
    /// </summary>
    public static bool IsCacheFile(string name) =>
        name.Split('-', '.') is ["index" or "outage", "1", ..] or ["libsodium", { Length: 16 }, ..];

    public static Home Find(Surroundings surroundings)
    {
        var root = surroundings.Variable(Variable)
            ?? Default(surroundings)
            ?? throw new GoShimException(
                "cannot tell where your home folder is",
                $"set {Variable} to the folder for toolchains"
            );
        // A relative home would be a different one in each folder, and one that a cloned repository could fill.
        return Path.IsPathFullyQualified(root)
            ? new(Paths.Clean(NativeText.RequireUnicode(root)))
            : throw new GoShimException(
                $"goshim's home, {Wording.Quote(root)}, is not an absolute path",
                $"set {Variable} to a full path"
            );
    }

    public static string? Default(Surroundings surroundings)
    {
        if (!OperatingSystem.IsWindows())
            return surroundings.UserFolder is { } user ? Path.Join(user, ".goshim") : null;
        var appData = surroundings.Variable("LOCALAPPDATA")
            ?? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
        return Path.Join(appData, "goshim");
    }

    /// <summary>True if goshim finds this home with no variable set.</summary>
    public bool IsDefault(Surroundings surroundings) => Paths.Same(Root, Default(surroundings));
}
