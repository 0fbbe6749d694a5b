using GoShim.Automation.Building;
using GoShim.Automation.Jobs;
using GoShim.Automation.Pinning;
using GoShim.Automation.Projects;
using GoShim.Automation.Publishing;
using GoShim.Automation.Releases;
using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tasks;
using GoShim.Automation.Tools;
using GoShim.Automation.Wrapper;
using GoShim.Core.Launching;
using GoShim.Core.Selection;
using GoShim.Shim.Output;

namespace GoShim.Shim;

internal sealed partial class CompositionRoot
{
    // Projects and tasks
    public ProjectFinder Projects => field ??= new(Modules, Surroundings);
    public JobConsole JobConsole => field ??= new(Terminal.Results, Terminal.Errors, Terminal);
    public TaskRunner TaskRunner => field ??= new(Planner, Projects, Home);

    // Tools
    public Toolbox Toolbox => field ??= new(Projects, Home, Surroundings, Terminal);
    public ToolCache ToolCache => field ??= new(Home, Surroundings, Terminal);
    public ToolLinks ToolLinks => field ??= new(Home, State, Surroundings);
    public ToolRunner ToolRunner =>
        field ??= new(ToolProvider, new(() => PrebuiltTools), ToolGo, Planner, Surroundings);
    private PrebuiltTools PrebuiltTools => field ??= new(FileInstaller, ToolCache, Home, Surroundings, Terminal);
    private ToolProvider ToolProvider => field ??= new(ToolGo, ToolModules, ToolCache, ToolBuilder, ToolLocks);
    public ToolEditor ToolEditor => field ??= new(ToolLocks, Home, Terminal);
    public ToolInstaller ToolInstaller => field ??= new(Toolbox, ToolModules, ToolProvider, ToolEditor, Terminal);
    public ToolLister ToolLister =>
        field ??= new(
            Toolbox,
            ToolCache,
            ToolLinks,
            PrebuiltTools,
            new(() => LocalResolver.Resolve(Selector.SelectIn())?.Toolchain)
        );
    private ToolGo ToolGo => field ??= new(Planner, Projects, Go);
    private ToolModules ToolModules => field ??= new(ToolGo);
    private ToolCompilers ToolCompilers => field ??= new(ToolGo, Locator, Resolver, Provisioner, Terminal);
    private ToolLocks ToolLocks => field ??= new(ToolModules, Settings, Home, Surroundings);
    private ToolBuilder ToolBuilder => field ??= new(ToolGo, ToolModules, ToolCompilers, ToolLocks, Terminal);

    // Pins and locks
    public PinEditor PinEditor => field ??= new(PinCheck, ReleaseToLock, LockMaker, Home, Surroundings);
    public LockSurvey LockSurvey => field ??= new(Selector, Surroundings, Terminal);
    public LockWriter LockWriter =>
        field ??= new(LockSurvey, ReleaseToLock, LockMaker, new(ToolLocks, PrebuiltTools, Terminal), Terminal);
    public ProjectStarter ProjectStarter => field ??= new(CallResolver, PinEditor, LockWriter, Projects, Terminal);
    public WorkflowWriter WorkflowWriter => field ??= new(Build, Settings, Terminal);
    public Upgrader Upgrader => field ??= new(Catalog, Selector, ToolchainUpgrader, PinUpgrader, LockUpgrader);
    private PinCheck PinCheck => field ??= new(RequestCheck, Modules, AgeLimit, Locator, Catalog);
    private ReleaseToLock ReleaseToLock => field ??= new(Resolver, Catalog);
    private PinUpgrader PinUpgrader => field ??= new(Resolver, Catalog, NewestInstaller, PinEditor, Terminal);
    private LockUpgrader LockUpgrader => field ??= new(ReleaseToLock, LockMaker, ExplicitInstaller, Surroundings);

    // Go from source
    public BuildStore BuildStore => field ??= new(Home, State, Locator, Store);
    public SourceInstaller SourceInstaller => field ??= new(BuildStore, GoCompiler, Settings, Home, Terminal);
    private GoCompiler GoCompiler => field ??= new(Store, NewestInstaller, Go, JobConsole);

    // Releases. Checking a signature needs no home, so the rebuilder, which does, is lazy.
    public ReleaseBuilder ReleaseBuilder => field ??= new(Modules, Exporter, ReleaseToolchains, Pipeline, JobConsole);
    public ReleaseVerifier ReleaseVerifier => field ??= new(new(() => Rebuilder), Ed25519, Terminal);
    public PrebuiltPackager PrebuiltPackager => field ??= new(Surroundings, Terminal);
    private Rebuilder Rebuilder => field ??= new(Projects, Exporter, ReleaseToolchains, Pipeline, Terminal);
    private ReleaseExporter Exporter => field ??= new(Projects, Modules, Terminal);
    private ReleaseToolchains ReleaseToolchains => field ??= new(Selector, Resolver, Planner, Catalog, Terminal);
    private ReleasePipeline Pipeline => field ??= new(TaskRunner, Go, Store, JobConsole, Build);

    // Publishing
    public ReleaseFinder Releases => field ??= new(Projects, Modules, Terminal);
    public VersionBumper VersionBumper => field ??= new(Releases, Terminal);
    public Publisher Publisher => field ??= new(Releases, new(Releases, ReleaseVerifier), Destinations, Terminal);
    private Destinations Destinations =>
        field ??= new(Releases, new(Settings, Go, Surroundings, Terminal), Home, Surroundings, Terminal);
}
