using GoShim.Core.Configuration;
using GoShim.Core.Processes;

namespace GoShim.Automation;

/// <summary>
/// The environment changes that keep the user's Go settings out of a build whose result is cached or published. The
/// lists here name what may pass, so a setting that a later Go adds is left out too.
/// </summary>
internal static class CleanGoEnvironment
{
    /// <summary>These say where modules come from, where files are kept, and how much of the machine to use.</summary>
    private static readonly string[] GoSettings =
    [
        "GOPROXY",
        "GOSUMDB",
        "GOPRIVATE",
        "GONOPROXY",
        "GONOSUMDB",
        "GOINSECURE",
        "GOAUTH",
        "GOVCS",
        "GOPATH",
        "GOBIN",
        "GOMODCACHE",
        "GOCACHE",
        "GOTMPDIR",
        "GOGC",
        "GOMAXPROCS",
        "GOMEMLIMIT",
    ];

    /// <summary>A build cache of the user's own. It needs the rest of the user's environment to log in.</summary>
    private const string CacheProgram = "GOCACHEPROG";

    /// <summary>What any program needs in order to start, and to find its folders.</summary>
    private static readonly string[] OfSystem =
    [
        "PATH",
        "LD_LIBRARY_PATH",
        "HOME",
        "USER",
        "LOGNAME",
        "PWD",
        "TMPDIR",
        "XDG_CACHE_HOME",
        "XDG_CONFIG_HOME",
        // Windows
        "APPDATA",
        "COMSPEC",
        "LOCALAPPDATA",
        "PATHEXT",
        "PROGRAMDATA",
        "SYSTEMDRIVE",
        "SYSTEMROOT",
        "TEMP",
        "TMP",
        "USERPROFILE",
        "WINDIR",
    ];

    private static readonly string[] PrefixesOfGo = ["GO_", "GOROOT_", "CGO_", "TESTGO_", "MS_GO"];

    /// <summary>A git hook exports these.</summary>
    private static readonly string[] OfGitHook = ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"];

    private static IEnumerable<string> Exported => Environment.GetEnvironmentVariables().Keys.Cast<string>();

    /// <summary>
    /// Of Go's settings, only the listed ones pass. Other variables, such as a login for git, all do.
    /// </summary>
    public static List<VariableChange> Changes(GoEnvironment go) =>
        [
            .. Exported.Where(IsOfGo).Concat(OfGitHook).Select(name => new VariableChange(name, null)),
            .. GoSettings.Append(CacheProgram).Select(name => new VariableChange(name, go[name]?.Text)),
            new("GOENV", "off"),
            new("GOTOOLCHAIN", "local"),
            new("GOWORK", "off"),
        ];

    /// <summary>
    /// To follow <see cref="Changes"/> for a compiler that downloads nothing: only listed variables pass.
    /// </summary>
    public static List<VariableChange> OnlyListed() =>
        [
            .. Exported
                .Where(name => !IsOfGo(name))
                .Except(OfSystem, StringComparer.OrdinalIgnoreCase)
                .Append(CacheProgram)
                .Select(name => new VariableChange(name, null)),
        ];

    /// <summary>GOFLAGS and GOSSAFUNC are Go's. GOOGLE_CLOUD_PROJECT and GOSHIM_HOME are not.</summary>
    private static bool IsOfGo(string name) =>
        (name.StartsWith("GO", StringComparison.OrdinalIgnoreCase) && !name.Contains('_'))
        || PrefixesOfGo.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
}
