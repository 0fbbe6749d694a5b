using CsCheck;

namespace GoShim.Tests.Resolving;

public enum NetworkState
{
    Up,

    /// <summary>Every request is refused.</summary>
    Down,

    /// <summary>The index is served, and archives are refused.</summary>
    NoArchives,

    /// <summary>A web filter answers each archive's URL with a page.</summary>
    Filtered,

    /// <summary>Each archive arrives with a wrong byte.</summary>
    Tampered,
}

/// <summary>A project's files. A null value is an absent line or file.</summary>
/// <param name="LockedRelease">The release of a lock beside whichever of these files decides.</param>
/// <param name="IsLockStale">True if that lock was written for another request.</param>
/// <param name="OuterPin">A pin above the repository, which always has a valid lock.</param>
public sealed record ProjectFiles(
    string GoLine,
    string ToolchainLine,
    bool HasGodebug,
    string WorkspaceGoLine,
    string Pin,
    string LockedRelease,
    bool IsLockStale,
    string OuterPin
);

/// <summary>A user's variables and settings. A null value is unset.</summary>
public sealed record UserSettings(
    string GoToolchain,
    string Default,
    string GoLine,
    string Oldest,
    bool AutoInstall,
    bool Offline,
    bool Locked
)
{
    public static UserSettings Unchanged =>
        new(null, null, null, null, AutoInstall: true, Offline: false, Locked: false);
}

/// <summary>Everything that decides which Go runs one call.</summary>
/// <param name="Installed">The names of the installed releases, with spaces between them.</param>
/// <param name="LastStable">What `stable` last resolved to; null if it never has.</param>
/// <param name="Call">The words after `go`.</param>
public sealed record Situation(
    ProjectFiles Project,
    UserSettings Settings,
    string Installed,
    string LastStable,
    NetworkState Network,
    string Call
)
{
    private static readonly string[] Releases =
    [
        "go1.19.8",
        "go1.21.0",
        "go1.21.13",
        "go1.22.3",
        "go1.22.12",
        "go1.23.0",
        "go1.23.5",
        "go1.24rc1",
    ];

    private static readonly Gen<ProjectFiles> AnyProject = Gen.Select(
        Seeded.AnyOf(null, "1.19", "1.20", "1.21", "1.21.13", "1.22", "1.22.0", "1.22.3", "1.22.7", "1.23.5", "1.99"),
        Sometimes(4, "go1.22.3", "go1.22.12", "go1.23.0", "default"),
        OneIn(8),
        Sometimes(8, "1.21.13", "1.22.0"),
        Sometimes(4, "1.19", "1.22", "1.22.3", "1.22.12", "1.23", "1.23.5", "stable"),
        Sometimes(2, "go1.21.13", "go1.22.3", "go1.22.12", "go1.22.12", "go1.23.5", "go1.23.5"),
        OneIn(8),
        Sometimes(8, "1.22.12", "1.23.5"),
        (goLine, toolchain, godebug, workspace, pin, locked, stale, outerPin) =>
            new ProjectFiles(goLine, toolchain, godebug, workspace, pin, locked, stale, outerPin)
    );

    private static readonly Gen<UserSettings> AnySettings = Gen.Select(
        Sometimes(3, "auto", "local", "path", "go1.22.12+auto", "go1.23.5+auto", "go1.21.13+path", "go1.22.3"),
        Sometimes(4, "1.22", "1.23.0", "oldstable", "1.99"),
        Sometimes(3, "exact", "latest-patch", "minimum"),
        Sometimes(4, "1.22", "1.22.12", "1.23"),
        OneIn(5),
        OneIn(6),
        OneIn(5),
        (goToolchain, byDefault, goLine, oldest, noAutoInstall, offline, locked) =>
            new UserSettings(goToolchain, byDefault, goLine, oldest, !noAutoInstall, offline, locked)
    );

    public static Gen<Situation> Any { get; } =
        Gen.Select(
            AnyProject,
            AnySettings,
            OneIn(3).Array[Releases.Length].Select(has => string.Join(' ', Releases.Where((_, index) => has[index]))),
            Seeded.AnyOf(null, "go1.22.12", "go1.23.5", "go1.23.5"),
            Gen.Frequency((2, Gen.Const(NetworkState.Up)), (3, Gen.Enum<NetworkState>())),
            Seeded.AnyOf(
                "",
                "build",
                "test",
                "get -u",
                "mod tidy",
                "mod tidy -diff",
                "mod edit -go=1.22",
                "build -gcflags=-N",
                "install example.com/tool@v1.0.0"
            ),
            (project, settings, installed, lastStable, network, call) =>
                new Situation(project, settings, installed, lastStable, network, call)
        );

    public string[] InstalledReleases => Installed.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public string[] Words => Call.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>True if GOTOOLCHAIN is a bare name, which outranks the project.</summary>
    public bool OverridesProject => Settings.GoToolchain == "go1.22.3";

    /// <summary>The file that chooses the project's Go, and the request in it; null if the project leaves that open.</summary>
    public (string File, string Request)? Decider =>
        Project switch
        {
            { Pin: { } pin } when !YieldsToGoLine(pin) => (".go-version", pin),
            { WorkspaceGoLine: { } line } => ("go.work", line),
            { GoLine: null } or { ToolchainLine: "default" } => null,
            { ToolchainLine: { } line } when !IsOlder(line[2..], Project.GoLine) => ("go.mod", line[2..]),
            _ => ("go.mod", Project.GoLine),
        };

    private bool YieldsToGoLine(string pin) =>
        (Project.WorkspaceGoLine ?? Project.GoLine) is { } line
        && (Project.WorkspaceGoLine is not null || Project.ToolchainLine != "default")
        && pin != "stable"
        && !IsOlder(line, "1.21")
        && IsOlder(pin.AsSpan().Count('.') == 1 ? $"{pin}.999" : pin, line);

    public static bool IsOlder(string left, string right) =>
        Core.Versions.GoVersion.Parse(left) < Core.Versions.GoVersion.Parse(right);

    private static Gen<bool> OneIn(int count) => Gen.Int[1, count].Select(number => number == count);

    /// <summary>One of the values once in so many times, and otherwise null.</summary>
    private static Gen<string> Sometimes(int onceIn, params string[] values) =>
        Gen.Select(OneIn(onceIn), Seeded.AnyOf(values), (isSet, value) => isSet ? value : null);
}
