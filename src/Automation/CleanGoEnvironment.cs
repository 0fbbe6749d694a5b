using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Automation;

/// <summary>
/// The environment changes that keep the user's Go settings out of a build whose result is cached or published.
/// </summary>
internal static class CleanGoEnvironment
{
    // These variables say where modules are downloaded from and where files are kept. They do not affect the output.
    private static readonly string[] Kept =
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
        "GOMODCACHE",
        "GOCACHE",
        "GOCACHEPROG",
        "GOTMPDIR",
    ];

    private static readonly string[] Dropped =
    [
        "GOFLAGS",
        "GOOS",
        "GOARCH",
        "GOEXPERIMENT",
        "GOFIPS140",
        "GODEBUG",
        "GO111MODULE",
        "GOROOT_FINAL",
        "GO_EXTLINK_ENABLED",
        "GO_LDSO",
        "CGO_ENABLED",
        "MS_GO_NOSYSTEMCRYPTO",
        "GO386",
        .. GoFeatures.OwnersOf(FeatureKind.ProcessorOption),
        "GIT_DIR",
        "GIT_INDEX_FILE",
        "GIT_WORK_TREE", // A git hook exports these.
    ];

    public static List<VariableChange> Changes(GoEnvironment go) =>
        [
            .. Kept.Select(name => new VariableChange(name, go[name]?.Text)),
            .. Dropped.Select(name => new VariableChange(name, null)),
            new("GOENV", "off"),
            new("GOTOOLCHAIN", "local"),
            new("GOWORK", "off"),
        ];
}
