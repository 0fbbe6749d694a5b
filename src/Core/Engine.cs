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

namespace GoShim.Core;

/// <summary>Joins Core's parts. Each is made on first use, so a warm launch pays for no network or crypto.</summary>
public class Engine(Surroundings surroundings, IReporter reporter)
{
    public Surroundings Surroundings => surroundings;
    public IReporter Reporter => reporter;

    // Configuration and trust
    public Home Home => field ??= Home.Find(surroundings);
    public ConfigFile Config => field ??= new(Home, surroundings, reporter);
    public Settings Settings => field ??= new(surroundings, Config);
    public GoEnvironment Go => field ??= new(surroundings);
    public Lazy<Ed25519> Ed25519 => field ??= new(() => new(() => Home.Cache));

    // Store and network
    public StateFile State => field ??= new(Home, surroundings);
    public ToolchainStore Store => field ??= new(Home, surroundings, reporter);
    public Locator Locator => field ??= new(Home, Store, State, surroundings);
    public Sweeper Sweeper => field ??= new(Home, Store);
    public ToolchainLinks ToolchainLinks => field ??= new(Home, State, Settings);
    public Fetcher Fetcher => field ??= new(Settings, surroundings, reporter);

    // Selection and locking
    public ModuleFinder Modules => field ??= new(surroundings, Go);
    public FolderScope Scope => field ??= new(surroundings, Go);
    public PinFinder Pins => field ??= new(surroundings, Scope, reporter);
    public DefaultRule DefaultRule => field ??= new(Settings, Pins);
    public ModuleRules ModuleRules => field ??= new(Settings, DefaultRule, Scope, Locator, surroundings);
    public OverrideRules OverrideRules => field ??= new(surroundings, Locator);
    public Selector Selector => field ??= new(Modules, OverrideRules, Pins, ModuleRules, DefaultRule);
    public LockChecks Locks => field ??= new(surroundings, Settings, Store, reporter);
    public FolderLock FolderLock => field ??= new(Selector, surroundings);

    // Sources
    public OriginIndex Index => field ??= new(Settings, Fetcher, Home, reporter);
    public Origin Origin => field ??= new(Index);
    public ProxyList Proxies => field ??= new(Go, reporter);
    public ChecksumDatabase Database => field ??= new(Go, Proxies, Fetcher, Ed25519, Home);
    public GoProxy GoProxy => field ??= new(Proxies, Database, Fetcher);
    public MicrosoftOrigin Microsoft => field ??= new(Settings, Fetcher);
    public SourceOrder Order => field ??= new(Settings, Go, Origin, GoProxy, Microsoft);
    public NotFound NotFound => field ??= new(Order, Index, GoProxy, Settings);
    public Catalog Catalog => field ??= new(Order, Index, NotFound, reporter);
    public OfferFinder Offers => field ??= new(Order, NotFound, Settings, reporter);
    public PublishedHashes Hashes => field ??= new(Order, Index, Microsoft, GoProxy, Database);
    public Downloader Downloader => field ??= new(Fetcher, Home, reporter);

    // Installing and audit
    public Installer Installer => field ??= new(Store, Sweeper, Offers, Downloader, reporter);
    public ArchiveInstaller ArchiveInstaller => field ??= new(Store, Sweeper, Downloader, reporter);
    public ExplicitInstaller ExplicitInstaller => field ??= new(Installer, Store, Locks);
    public NewestInstaller NewestInstaller => field ??= new(Catalog, ExplicitInstaller, FolderLock, Locator, reporter);
    public ToolchainUpgrader ToolchainUpgrader => field ??= new(Catalog, NewestInstaller, Store, Locator, reporter);
    public Verifier Verifier => field ??= new(Store, Installer, ArchiveInstaller, FolderLock);
    public Uninstaller Uninstaller => field ??= new(Store, Locator, Sweeper);
    public Collector Collector => field ??= new(Store, Sweeper, Locator, Selector, Settings);
    public LockMaker LockMaker => field ??= new(Hashes, NotFound, reporter);
    public MirrorWriter MirrorWriter => field ??= new(Catalog, Offers, Downloader, Store, reporter);
    public ReleaseLister ReleaseLister => field ??= new(Catalog, Store);
    public VulnerabilityDatabase Vulnerabilities => field ??= new(Settings.AddressOf(Setting.VulnDB), Fetcher);
    public Auditor Auditor => field ??= new(Vulnerabilities, Catalog, reporter);

    // Launching
    public Lazy<OnlineSupply> Online => field ??= new(() => new(Catalog, Installer, Outages, Settings, surroundings));
    public OutageMemory Outages => field ??= new(Home, StandIns);
    public AgeLimit AgeLimit => field ??= new(Settings);
    public StandIns StandIns => field ??= new(Store, Locator, AgeLimit, reporter);
    public LocalResolver LocalResolver => field ??= new(Locator, Store, Locks, AgeLimit, Settings);
    public Resolver Resolver => field ??= new(LocalResolver, Online, StandIns, AgeLimit);
    public CallResolver CallResolver => field ??= new(Modules, Selector, LocalResolver, Resolver, Locator);
    public Provisioner Provisioner => field ??= new(Online, StandIns, Locks, Store, surroundings);
    public LaunchEnvironment LaunchEnvironment => field ??= new(surroundings);
    public LaunchPlanner Planner => field ??= new(Modules, CallResolver, Provisioner, LaunchEnvironment, reporter);
    public Preinstaller Preinstaller =>
        field ??= new(CallResolver, Resolver, Provisioner, ExplicitInstaller, NewestInstaller);
    public Explainer Explainer => field ??= new(Selector, Resolver, Locks, Store, reporter);
    public Inventory Inventory => field ??= new(Store, Locator, Selector, LocalResolver, reporter);
    public RequestCheck RequestCheck => field ??= new(Resolver, Locator, Catalog);
    public DefaultChanger DefaultChanger => field ??= new(RequestCheck, Settings, Selector, surroundings, reporter);
}
