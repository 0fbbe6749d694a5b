using GoShim.Core.Archives;
using GoShim.Core.Audit;
using GoShim.Core.Configuration;
using GoShim.Core.Editing;
using GoShim.Core.Installing;
using GoShim.Core.Launching;
using GoShim.Core.Network;
using GoShim.Core.Projects;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Core.Upkeep;
using GoShim.Shim.Output;

namespace GoShim.Shim;

/// <summary>
/// The one place that wires goshim's components together, layer by layer. Each component is created on first use, so a
/// command pays only for what it uses. This file has the components of Core. The other two CompositionRoot files have
/// those of Updater and Automation.
/// </summary>
internal sealed partial class CompositionRoot(TrackedEnvironment environment, Terminal terminal, HomeFinder homes)
{
    public TrackedEnvironment TrackedEnvironment => environment;
    public Terminal Terminal => terminal;

    /// <summary>
    /// Set only in the separate composition root that each parallel install gets. It lets those installs deduplicate
    /// files with each other.
    /// </summary>
    private Siblings? Siblings { get; init; }

    // Configuration and trust
    public Home Home => field ??= homes.Find();
    public ConfigFile Config => field ??= new(Home, environment, terminal);
    public Settings Settings => field ??= new(environment, Config, new(environment, terminal));
    private OwnFiles OwnFiles => field ??= new(Home);
    private KnownGoReleases Known => field ??= new(Home);
    private GoEnvironment Go => field ??= new(environment);
    private Lazy<Ed25519> Ed25519 => field ??= new(() => new(() => Home.Cache));

    // Store and network
    public StateFile State => field ??= new(Home, environment);
    private GoReleaseCommands GoReleaseCommands => field ??= new(Home, environment);
    private ChangeSaver ChangeSaver => field ??= new(Home, terminal);
    public ToolchainStore Store => field ??= new(Home, OwnFiles, environment, GoReleaseCommands, ChangeSaver, terminal);
    public Locator Locator => field ??= new(Home, Store, State, environment);
    public Sweeper Sweeper => field ??= new(Home, OwnFiles, Store, ChangeSaver);
    private HardLinks HardLinks => field ??= new(Store);
    public Deduplicator Deduplicator => field ??= new(Store, Settings, Home, Siblings);
    public DiskUse DiskUse => field ??= new(Store, Home);
    public ToolchainLinks ToolchainLinks => field ??= new(Home, OwnFiles, State, Settings);
    private Fetcher Fetcher => field ??= new(Settings, Go, environment, terminal);

    // Selection, locking and projects
    public ModuleFinder Modules => field ??= new(environment, Go, Scope);
    private FolderScope Scope => field ??= new(environment, Go);
    private PinFinder Pins => field ??= new(environment, Scope, terminal);
    private DefaultRule DefaultRule => field ??= new(Settings, Pins);
    private AnalyzerRule AnalyzerRule => field ??= new(Modules, Scope, environment);
    private ModuleRules ModuleRules =>
        field ??= new(Settings, DefaultRule, AnalyzerRule, Scope, Locator, environment, terminal);
    private PinRules PinRules => field ??= new(Pins, Modules, ModuleRules, terminal);
    public Selector Selector => field ??= new(Modules, Pins, PinRules, ModuleRules, DefaultRule, Locator, environment);
    public ProjectFinder Projects => field ??= new(Modules, environment);

    // Sources
    private OriginIndex Index => field ??= new(Settings, Fetcher, Home, Known, terminal);
    private Origin Origin => field ??= new(Index);
    private ProxyList Proxies => field ??= new(Go, terminal);
    private ChecksumDatabase Database => field ??= new(Go, Proxies, Fetcher, Ed25519, Home);
    private GoProxy GoProxy => field ??= new(Proxies, Database, Fetcher, Known);
    private MicrosoftOrigin Microsoft => field ??= new(Settings, Fetcher);
    private SourceOrder Order => field ??= new(Settings, Go, Origin, GoProxy, Microsoft);
    private NotFound NotFound => field ??= new(Order, Index, GoProxy, Settings);
    public Catalog Catalog => field ??= new(Order, Index, GoProxy, NotFound, terminal);
    private DownloadFinder DownloadFinder => field ??= new(Order, NotFound, terminal);
    private PublishedHashes Hashes => field ??= new(Order, Index, Microsoft, GoProxy, Database);
    private Downloader Downloader => field ??= new(Fetcher, Home, terminal);
    private Lazy<RemoteServices> RemoteServices =>
        field ??= new(() => new(Catalog, DownloadFinder, Downloader, Hashes));

    // Installing and audit
    private ModuleHashes ModuleHashes => field ??= new(Store, State, RemoteServices, terminal);
    private Confirmations Confirmations => field ??= new(Store, State, ModuleHashes, RemoteServices);
    private ReceiptCheck ReceiptCheck => field ??= new(Store, Confirmations, ModuleHashes);
    public Installer Installer =>
        field ??= new(Store, Deduplicator, ReceiptCheck, Confirmations, terminal, RemoteServices);
    private VulnerabilityDatabase Vulnerabilities => field ??= new(Settings.AddressOf(Setting.VulnDB), Fetcher);
    public Auditor Auditor => field ??= new(Vulnerabilities, Catalog);

    // Resolving
    private AgeLimit AgeLimit => field ??= new(Settings);
    private ProjectToolchains Toolchains => field ??= new(Selector, Settings, environment);
    public Advisor Advisor => field ??= new(Known, Store, Toolchains);
    private FallbackRules FallbackRules => field ??= new(Store, Locator, Toolchains, AgeLimit);
    private ToolchainPlan Plan => field ??= new(Selector, Locator, Store, Toolchains, AgeLimit, FallbackRules);
    private OutageMemory Outages => field ??= new(Home, environment);
    private CandidateTrial Trial =>
        field ??= new(
            Locator,
            Store,
            ReceiptCheck,
            Toolchains,
            AgeLimit,
            Outages,
            Settings,
            environment,
            new(() => Catalog),
            new(() => Installer),
            Advisor,
            terminal
        );
    public ToolchainResolver Resolver => field ??= new(Modules, Selector, Plan, Trial, Settings, environment, terminal);

    // Launching
    private LaunchEnvironment LaunchEnvironment =>
        field ??= new(Store, GoReleaseCommands, Home, Go, Settings, environment);
    public Reminder Reminder => field ??= new(Advisor, Known, Store, Settings, Home, environment, terminal);
    private OldToolchainWarnings OldToolchainWarnings => field ??= new(environment, terminal);
    public LaunchPlanner Planner =>
        field ??= new(Modules, Resolver, LaunchEnvironment, OldToolchainWarnings, environment);

    // Managing a machine
    private RequestInstaller RequestInstaller => field ??= NewRequestInstaller(fullArchives: false);
    private RequestChecker RequestChecker => field ??= new(Locator, Catalog, AgeLimit, Settings);
    public Uninstaller Uninstaller => field ??= new(Store, Locator);
    public Verifier Verifier => field ??= new(Store, HardLinks, Confirmations, RequestInstaller, terminal);
    public Collector Collector => field ??= new(Store, Sweeper, DiskUse, Locator, Selector, Settings);
    public MirrorWriter MirrorWriter => field ??= new(Catalog, DownloadFinder, Downloader, Store, terminal);
    public Lister Lister => field ??= new(Store, Locator, Selector, Resolver, Advisor, RemoteServices, terminal);
    public ReleaseInfoProvider ReleaseInfoProvider => field ??= new(Catalog, Lister, Store, Locator, terminal);
    public DefaultChanger DefaultChanger => field ??= new(RequestChecker, Settings, Selector, environment, terminal);

    // Managing a project
    public Explainer Explainer =>
        field ??= new(Modules, Selector, Resolver, Advisor, MiseDisagreement, ModuleSurvey, Store, terminal);
    private MiseDisagreement MiseDisagreement => field ??= new(Scope, environment, terminal);
    public ModuleSurvey ModuleSurvey => field ??= new(Modules, Selector, Toolchains, Resolver, environment);
    public PlaceSurvey PlaceSurvey => field ??= new(ModuleSurvey, new(Modules, Pins, environment));
    public ProjectAuditor ProjectAuditor => field ??= new(ModuleSurvey, PlaceSurvey, Auditor);
    public PlaceUpgrader PlaceUpgrader => field ??= new(PlaceSurvey, Catalog, ProjectEditor, OtherLock, environment);
    public RepositoryPinner RepositoryPinner => field ??= new(PinEditor, PlaceSurvey, Catalog, OtherLock, environment);
    public RecursiveUpgrader RecursiveUpgrader =>
        field ??= new(ModuleSurvey, MovePlanner, MoveApplier, Catalog, Advisor);
    private ToolchainLockBuilder LockBuilder => field ??= new(Resolver, Catalog, Hashes, NotFound, terminal);
    public ProjectEditor ProjectEditor => field ??= new(Home, Projects, environment, terminal);
    public LockFileUpdater LockFileUpdater =>
        field ??= new(
            Toolchains,
            LockBuilder,
            [ToolLocks, GitLocks, PrebuiltTools],
            ProjectEditor,
            Advisor,
            environment,
            terminal
        );
    public PinEditor PinEditor =>
        field ??= new(
            RequestChecker,
            Modules,
            Pins,
            Selector,
            Toolchains,
            LockBuilder,
            ProjectEditor,
            OtherLock,
            environment,
            terminal
        );
    public ProjectStarter ProjectStarter =>
        field ??= new(Resolver, PinEditor, LockFileUpdater, Projects, ProjectEditor, environment, terminal);
    private OtherManagersLock OtherLock => field ??= new(Pins, terminal);
    private MovePlanner MovePlanner => field ??= new(Catalog, Resolver, AgeLimit, LockBuilder, PinEditor, environment);
    private MoveApplier MoveApplier =>
        field ??= new(RequestInstaller, LockBuilder, ProjectEditor, ModuleSurvey, MovePlanner);
    public Upgrader Upgrader =>
        field ??= new(Catalog, ModuleSurvey, MovePlanner, MoveApplier, Store, Locator, Resolver, Advisor, terminal);

    public InstallBatch NewInstallBatch(bool fullArchives) =>
        new(Resolver, NewRequestInstaller(fullArchives), Catalog, Store, Deduplicator, siblings =>
            new CompositionRoot(new(), terminal, homes) { Siblings = siblings }.NewInstallBatch(fullArchives)
        );

    private RequestInstaller NewRequestInstaller(bool fullArchives) =>
        new(Installer, Catalog, Toolchains, Locator, Store, terminal) { WantsFullArchives = fullArchives };
}
