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
public sealed class Engine(Surroundings surroundings, IReporter reporter)
{
    public Surroundings Surroundings => surroundings;
    public IReporter Reporter => reporter;

    public Home Home => field ??= Home.Find(surroundings);
    public ConfigFile Config => field ??= new(Home, surroundings, reporter);
    public GoEnvironment Go => field ??= new(surroundings);
    public ModuleFinder Modules => field ??= new(surroundings, Go);
    public StateFile State => field ??= new(Home, surroundings);
    public ToolchainStore Store => field ??= new(Home, surroundings, reporter);
    public Locator Locator => field ??= new(Home, Store, State, surroundings);
    public LockChecks Locks => field ??= new(surroundings, Settings, Store, reporter);
    public Resolver Resolver => field ??= new(this);
    public Provisioner Provisioner => field ??= new(this);
    public Fetcher Fetcher => field ??= new(Settings, surroundings, reporter);
    public Installer Installer => field ??= new(this);
    public LaunchPlanner Planner => field ??= new(this);
    public Ed25519 Ed25519 => field ??= new(() => Home.Cache);

    public OriginIndex Index => field ??= new(Settings, Fetcher, Home, reporter);
    public Origin Origin => field ??= new(Index);
    public ProxyList Proxies => field ??= new(Go, reporter);
    public ChecksumDatabase Database => field ??= new(Go, Proxies, Fetcher, new(() => Ed25519), Home);
    public GoProxy GoProxy => field ??= new(Proxies, Database, Fetcher);
    public MicrosoftOrigin Microsoft => field ??= new(Settings, Fetcher);
    public SourceOrder Order => field ??= new(Settings, Go, Origin, GoProxy, Microsoft);
    public NotFound NotFound => field ??= new(Order, Index, GoProxy, Settings);
    public OfferFinder Offers => field ??= new(Order, NotFound, Settings, reporter);
    public PublishedHashes Hashes => field ??= new(Order, Index, Microsoft, GoProxy, Database);
    public Downloader Downloader => field ??= new(Fetcher, Home, reporter);

    public Catalog Catalog
    {
        get
        {
            surroundings.StopTakingNotes(); // What a server says today, it may not say tomorrow.
            return field ??= new(Order, Index, NotFound, reporter);
        }
    }

    public Settings Settings => field ??= new(surroundings, Config);

    /// <summary>Selection as a plain `go` makes it in this folder, or in the working folder.</summary>
    public Selector SelectorAt(string? folder = null) => new(this, folder ?? Modules.StartFolder(), GoArguments.None);
}
