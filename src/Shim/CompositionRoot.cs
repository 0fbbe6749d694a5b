using GoShim.Core.Archives;
using GoShim.Core.Audit;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Launching;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Shim.Output;

namespace GoShim.Shim;

/// <summary>
/// The one place that joins goshim's parts, floor by floor. Each is made on first use, so a command pays only for
/// what it touches. This file has Core's; its two neighbours have the updater's and automation's.
/// </summary>
internal sealed partial class CompositionRoot(Surroundings surroundings, Terminal terminal, HomeFinder homes)
{
    public Surroundings Surroundings => surroundings;
    public Terminal Terminal => terminal;

    /// <summary>Set in the root of each install that runs beside others.</summary>
    private Siblings? Siblings { get; init; }

    // Configuration and trust
    public Home Home => field ??= homes.Find();
    public ConfigFile Config => field ??= new(Home, surroundings, terminal);
    public Settings Settings => field ??= new(surroundings, Config);
    private GoEnvironment Go => field ??= new(surroundings);
    private Lazy<Ed25519> Ed25519 => field ??= new(() => new(() => Home.Cache));

    // Store and network
    public StateFile State => field ??= new(Home, surroundings);
    private ReleaseCommands ReleaseCommands => field ??= new(Home, surroundings);
    public ToolchainStore Store => field ??= new(Home, surroundings, ReleaseCommands, terminal);
    public Locator Locator => field ??= new(Home, Store, State, surroundings);
    public Sweeper Sweeper => field ??= new(Home, Store);

    public Sharer Sharer => field ??= new(Store, Settings, Home, Siblings);
    public DiskUse DiskUse => field ??= new(Store, Home);
    public ToolchainLinks ToolchainLinks => field ??= new(Home, State, Settings);
    private Fetcher Fetcher => field ??= new(Settings, Go, surroundings, terminal);

    // Selection and locking
    private ModuleFinder Modules => field ??= new(surroundings, Go);
    private FolderScope Scope => field ??= new(surroundings, Go);
    private PinFinder Pins => field ??= new(surroundings, Scope, terminal);
    private DefaultRule DefaultRule => field ??= new(Settings, Pins);
    private ModuleRules ModuleRules => field ??= new(Settings, DefaultRule, Scope, Locator, surroundings);
    private OverrideRules OverrideRules => field ??= new(surroundings, Locator);
    public Selector Selector => field ??= new(Modules, OverrideRules, Pins, ModuleRules, DefaultRule);
    private LockChecks Locks => field ??= new(surroundings, Settings, Store, terminal);
    private FolderLock FolderLock => field ??= new(Selector, surroundings);

    // Sources
    private OriginIndex Index => field ??= new(Settings, Fetcher, Home, terminal);
    private Origin Origin => field ??= new(Index);
    private ProxyList Proxies => field ??= new(Go, terminal);
    private ChecksumDatabase Database => field ??= new(Go, Proxies, Fetcher, Ed25519, Home);
    private GoProxy GoProxy => field ??= new(Proxies, Database, Fetcher);
    private MicrosoftOrigin Microsoft => field ??= new(Settings, Fetcher);
    private SourceOrder Order => field ??= new(Settings, Go, Origin, GoProxy, Microsoft);
    private NotFound NotFound => field ??= new(Order, Index, GoProxy, Settings);
    public Catalog Catalog => field ??= new(Order, Index, GoProxy, NotFound, terminal);
    private OfferFinder Offers => field ??= new(Order, NotFound, Settings, terminal);
    private PublishedHashes Hashes => field ??= new(Order, Index, Microsoft, GoProxy, Database);
    private Downloader Downloader => field ??= new(Fetcher, Home, terminal);

    // Installing and audit
    private Installer Installer => field ??= new(Store, Sharer, Offers, Downloader, terminal);
    public ArchiveInstaller ArchiveInstaller => field ??= new(Store, Sharer, Downloader, terminal);
    private ExplicitInstaller ExplicitInstaller => field ??= new(Installer, Store, Locks);
    private NewestInstaller NewestInstaller => field ??= new(Catalog, ExplicitInstaller, FolderLock, Locator, terminal);
    private ToolchainUpgrader ToolchainUpgrader => field ??= new(Catalog, NewestInstaller, Store, Locator, terminal);
    public Verifier Verifier => field ??= new(Store, Installer, ArchiveInstaller, FolderLock);
    public Uninstaller Uninstaller => field ??= new(Store, Locator, Sweeper);
    public Collector Collector => field ??= new(Store, Sweeper, DiskUse, new(Locator, Selector, Settings));
    private LockMaker LockMaker => field ??= new(Hashes, NotFound, terminal);
    public MirrorWriter MirrorWriter => field ??= new(Catalog, Offers, Downloader, Store, terminal);
    public ReleaseLister ReleaseLister => field ??= new(Catalog, Store);

    private FileInstaller FileInstaller => field ??= new(Downloader, Fetcher, terminal);
    private VulnerabilityDatabase Vulnerabilities => field ??= new(Settings.AddressOf(Setting.VulnDB), Fetcher);
    public Auditor Auditor => field ??= new(Vulnerabilities, Catalog, terminal);

    // Launching
    private Lazy<OnlineSupply> Online => field ??= new(() => new(Catalog, LazyInstaller, Outages, surroundings));
    public SideBySideInstaller SideBySideInstaller =>
        field ??= new(Catalog, CallResolver, Store, Sharer, siblings =>
            new CompositionRoot(new(), terminal, homes) { Siblings = siblings }.Preinstaller
        );
    private LazyInstaller LazyInstaller => field ??= new(Installer, Catalog, Settings, terminal);
    private OutageMemory Outages => field ??= new(Home, StandIns);
    private AgeLimit AgeLimit => field ??= new(Settings);
    private StandIns StandIns => field ??= new(Store, Locator, Locks, AgeLimit, terminal);
    private LocalResolver LocalResolver => field ??= new(Locator, Store, Locks, AgeLimit, Settings);
    private Resolver Resolver => field ??= new(LocalResolver, Online, StandIns, AgeLimit);
    public CallResolver CallResolver => field ??= new(Modules, Selector, Resolver, Locator);
    public Provisioner Provisioner => field ??= new(Online, StandIns, Locks, Store, surroundings);
    private LaunchEnvironment LaunchEnvironment => field ??= new(GoToolchainRules, surroundings);
    private GoToolchainRules GoToolchainRules => field ??= new(Store, ReleaseCommands, Home, surroundings);
    private CallProvider CallProvider => field ??= new(CallResolver, Resolver, Provisioner, StandIns);
    public LaunchPlanner Planner => field ??= new(Modules, CallProvider, LaunchEnvironment, terminal);
    public Preinstaller Preinstaller =>
        field ??= new(CallResolver, Resolver, Provisioner, ExplicitInstaller, NewestInstaller);
    public Explainer Explainer => field ??= new(Selector, Resolver, Locks, Store, terminal);
    public Inventory Inventory => field ??= new(Store, Locator, Selector, LocalResolver, terminal);

    public Shelf Shelf => field ??= new(Catalog, Inventory, Store, Locator, terminal);
    private RequestCheck RequestCheck => field ??= new(Resolver, Locator, Catalog);
    public DefaultChanger DefaultChanger => field ??= new(RequestCheck, Settings, Selector, surroundings, terminal);
}
