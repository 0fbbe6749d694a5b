namespace GoShim.Core.Versions;

public enum FeatureKind
{
    /// <summary>The first word of a line of go.mod or go.work.</summary>
    Directive,

    /// <summary>A key of the `godebug` directive.</summary>
    GoDebug,

    /// <summary>An item of GOEXPERIMENT, without its "no".</summary>
    Experiment,

    /// <summary>A value of GOFIPS140.</summary>
    Fips,

    /// <summary>A flag of `go get`, `go mod` or `go work`.</summary>
    ModuleFlag,

    /// <summary>One of the abilities that <see cref="GoFeatures"/> has a constant for.</summary>
    Ability,
}

/// <summary>
/// Which Go version introduced or removed each feature. A test checks the tables against the source code of real
/// toolchains. The tables need not cover a Go that is newer than goshim: a name that is not listed is assumed to be
/// newer than every listed name.
/// </summary>
public static class GoFeatures
{
    public const string WorkVendor = "work-vendor";
    public const string GoAuth = "GOAUTH";
    public const string GoFips = "GOFIPS140";

    /// <summary>The linker gives a program the load command that macOS 26 demands.</summary>
    public const string MachOUuid = "LC_UUID";

    /// <summary>
    /// `go run pkg@version` first switches toolchains for the module of the working folder, before it looks at the
    /// package.
    /// </summary>
    public const string ModuleBeforePackage = "maybeSwitchForGoInstallVersion";

    /// <summary>`go fix` rewrites code to use the newer language and library.</summary>
    public const string Modernising = "modernize";

    /// <summary>
    /// A feature that was added in patch releases has one row for each series that received it. The row gives the
    /// earliest release that is known to have the feature, which may be later than the release that added it.
    /// </summary>
    private static readonly Row[] Table =
    [
        new("1.0", FeatureKind.Directive, "require go module replace toolchain use exclude retract"),
        new("1.0", FeatureKind.Experiment, "none regabi boringcrypto fieldtrack heapminimum512kib preemptibleloops"),
        new("1.0", FeatureKind.Experiment, "regabiargs regabiwrappers staticlockranking unified"),
        new("1.20", FeatureKind.Experiment, "arenas coverageredesign pagetrace"),
        new("1.21", FeatureKind.Experiment, "cacheprog cgocheck2 loopvar"),
        new("1.22", FeatureKind.Experiment, "allocheaders exectracer2 newinliner range rangefunc"),
        new("1.22", FeatureKind.Ability, WorkVendor),
        new("1.23", FeatureKind.Directive, "godebug"),
        new("1.23", FeatureKind.ModuleFlag, "diff godebug dropgodebug"),
        new("1.23", FeatureKind.Experiment, "aliastypeparams"),
        new("1.23", FeatureKind.GoDebug, "asynctimerchan execerrdot gocachehash gocachetest gocacheverify"),
        new("1.23", FeatureKind.GoDebug, "gotypesalias http2client http2debug http2server httplaxcontentlength"),
        new("1.23", FeatureKind.GoDebug, "httpmuxgo121 httpservecontentkeepheaders installgoroot jstmpllitinterp"),
        new("1.23", FeatureKind.GoDebug, "multipartmaxheaders multipartmaxparts multipathtcp netdns netedns0"),
        new("1.23", FeatureKind.GoDebug, "panicnil randautoseed tarinsecurepath tls10server tls3des tlskyber"),
        new("1.23", FeatureKind.GoDebug, "tlsmaxrsasize tlsrsakex tlsunsafeekm winreadlinkvolume winsymlink"),
        new("1.23", FeatureKind.GoDebug, "x509keypairleaf x509negativeserial x509sha1 x509usefallbackroots"),
        new("1.23", FeatureKind.GoDebug, "x509usepolicies zipinsecurepath"),
        new("1.23.11", FeatureKind.GoDebug, "allowmultiplevcs"),
        new("1.24", FeatureKind.Directive, "tool"),
        new("1.24", FeatureKind.ModuleFlag, "tool droptool"),
        new("1.24", FeatureKind.Ability, $"{GoAuth} {GoFips} {MachOUuid}"),
        new("1.24", FeatureKind.Experiment, "spinbitmutex swissmap synchashtriemap synctest"),
        new("1.24", FeatureKind.Fips, "latest inprocess v1.0.0"),
        new("1.24", FeatureKind.GoDebug, "dataindependenttiming fips140 gotestjsonbuildtext randseednop rsa1024min"),
        new("1.24", FeatureKind.GoDebug, "tlsmlkem x509rsacrt"),
        new("1.24.5", FeatureKind.GoDebug, "allowmultiplevcs"),
        new("1.24.8", FeatureKind.GoDebug, "httpcookiemaxnum"),
        new("1.24.12", FeatureKind.GoDebug, "urlmaxqueryparams"),
        new("1.25", FeatureKind.Directive, "ignore"),
        new("1.25", FeatureKind.ModuleFlag, "ignore dropignore"),
        new("1.25", FeatureKind.Ability, ModuleBeforePackage),
        new("1.25", FeatureKind.Experiment, "dwarf5 greenteagc jsonv2"),
        new("1.25", FeatureKind.GoDebug, "containermaxprocs decoratemappings embedfollowsymlinks tlssha1"),
        new("1.25", FeatureKind.GoDebug, "updatemaxprocs x509sha256skid"),
        new("1.25.2", FeatureKind.GoDebug, "httpcookiemaxnum"),
        new("1.25.6", FeatureKind.GoDebug, "urlmaxqueryparams"),
        new("1.25.12", FeatureKind.GoDebug, "htmlmetacontenturlescape"),
        new("1.25.12", FeatureKind.Fips, "certified v1.0.0-c2097c7c"),
        new("1.26", FeatureKind.Ability, Modernising),
        new("1.26", FeatureKind.Experiment, "goroutineleakprofile randomizedheapbase64 runtimefreegc runtimesecret"),
        new("1.26", FeatureKind.Experiment, "simd sizespecializedmalloc"),
        new("1.26", FeatureKind.GoDebug, "cryptocustomrand tlssecpmlkem urlstrictcolons"),
        new("1.26.10", FeatureKind.GoDebug, "fips140ems htmlmetacontenturlescape httpservecontentmaxranges"),
        new("1.26.10", FeatureKind.Fips, "certified v1.0.0-c2097c7c v1.26.0"),
        new("1.26.12", FeatureKind.GoDebug, "tlsauth tlsdemote256ecc tlskex"),
        new("1.26.12", FeatureKind.Fips, "v1.26.0-cd900eea"),
        new("1.27", FeatureKind.Experiment, "mapsplitgroup"),
        new("1.27", FeatureKind.GoDebug, "tracebacklabels"),
        new("1.27.3", FeatureKind.GoDebug, "fips140ems httpservecontentmaxranges x509sslcertoverrideplatform"),
        new("1.27.5", FeatureKind.GoDebug, "tlsauth tlsdemote256ecc tlskex"),
        new("1.27.5", FeatureKind.Fips, "v1.26.0-cd900eea"),
    ];

    /// <summary>The names that each series rejects although the previous series accepted them.</summary>
    private static readonly Row[] Removals =
    [
        new("1.21", FeatureKind.Experiment, "unified"),
        new("1.23", FeatureKind.Experiment, "allocheaders exectracer2 pagetrace range"),
        new("1.24", FeatureKind.GoDebug, "tlskyber x509sha1"),
        new("1.25", FeatureKind.Experiment, "coverageredesign spinbitmutex"),
        new("1.26", FeatureKind.Experiment, "aliastypeparams cacheprog rangefunc swissmap synchashtriemap synctest"),
        new("1.27", FeatureKind.Experiment, "goroutineleakprofile"),
        new("1.27", FeatureKind.GoDebug, "asynctimerchan gotypesalias tls10server tls3des tlsrsakex tlsunsafeekm"),
        new("1.27", FeatureKind.GoDebug, "x509keypairleaf"),
    ];

    /// <summary>The releases whose sources the tables were written from.</summary>
    public static IEnumerable<GoVersion> Studied =>
        "1.21.13 1.22.12 1.23.5 1.24.4 1.25.12 1.26.10 1.26.12 1.27.3 1.27.5".Split(' ').Select(GoVersion.Parse);

    private sealed record Row(string Since, FeatureKind Kind, string Names)
    {
        public bool Has(FeatureKind kind, ReadOnlySpan<char> name)
        {
            if (kind != Kind)
                return false;
            foreach (var range in Names.AsSpan().Split(' '))
            {
                if (name.SequenceEqual(Names.AsSpan(range)))
                    return true;
            }
            return false;
        }
    }

    /// <summary>
    /// True for a directive that the table lists for every Go version. Nearly every line of a go.mod uses one of these.
    /// </summary>
    public static bool IsOldDirective(ReadOnlySpan<char> name) => Table[0].Has(FeatureKind.Directive, name);

    /// <returns>
    /// The releases that introduced the feature, oldest first. Empty if the table does not list the feature.
    /// </returns>
    public static List<GoVersion> ArrivalsOf(FeatureKind kind, string name) =>
        [.. Table.Where(row => row.Has(kind, name)).Select(row => GoVersion.Parse(row.Since))];

    /// <returns>The first Go version that no longer has the feature, or null if no removal is known.</returns>
    public static GoVersion? RemovalOf(FeatureKind kind, string name) =>
        Array.Find(Removals, row => row.Has(kind, name)) is { } removal ? GoVersion.Parse(removal.Since) : null;

    public static GoVersion FirstWith(string ability) => ArrivalsOf(FeatureKind.Ability, ability)[0];

    public static IEnumerable<string> Names(FeatureKind kind) =>
        Table.Where(row => row.Kind == kind).SelectMany(row => row.Names.Split(' ')).Distinct();
}
