using GoShim.Automation.Building;
using GoShim.Automation.Jobs;
using GoShim.Automation.Publishing;
using GoShim.Automation.Releases;
using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tasks;
using GoShim.Automation.Tools;
using GoShim.Automation.Wrapper;
using GoShim.Core.Installing;
using GoShim.Core.Resolving;
using GoShim.Shim.Output;

namespace GoShim.Shim;

internal sealed partial class CompositionRoot
{
    // Tasks and workflows
    public WorkflowWriter WorkflowWriter => field ??= new(Build, Settings, TrackedEnvironment, Terminal);
    public JobConsole JobConsole => field ??= new(Terminal.Results, Terminal.Errors, Terminal);
    public TaskRunner TaskRunner => field ??= new(Planner, Projects, ToolPaths);

    // Tools
    public Toolbox Toolbox => field ??= new(Projects, Modules, Home, TrackedEnvironment, Terminal);
    private ToolPaths ToolPaths => field ??= new(Home);
    public GeneratorTools GeneratorTools => field ??= new(Projects, Modules, ToolPaths, TrackedEnvironment);
    private ToolCache ToolCache => field ??= new(Home, Store, ChangeSaver, TrackedEnvironment, Terminal);
    public ToolUpkeep ToolUpkeep => field ??= new(Home, OwnFiles, ChangeSaver, TrackedEnvironment);
    public ToolLinks ToolLinks => field ??= new(Home, State, new(() => LinkTrust), TrackedEnvironment);
    public LinkTrust LinkTrust =>
        field ??= new(State, Toolbox, ToolGo, new(Home, TrackedEnvironment), Projects, TrackedEnvironment);
    public ToolRunner ToolRunner =>
        field ??= new(
            ToolProvider,
            new(() => PrebuiltTools),
            ToolGo,
            Modules,
            Planner,
            Toolbox,
            LinkTrust,
            ToolPaths,
            Projects,
            TrackedEnvironment
        );
    private PrebuiltTools PrebuiltTools => field ??= new(FileDownloader, ToolCache, Home, TrackedEnvironment, Terminal);
    private FileDownloader FileDownloader => field ??= new(Downloader, Fetcher, Terminal);
    private ToolProvider ToolProvider =>
        field ??= new(ToolGo, ToolModules, ToolCache, ToolBuilder, ToolLocks, GitLocks);
    public ToolEditor ToolEditor => field ??= new(ToolLocks, ProjectEditor, Home, Terminal);
    public ToolChanger ToolChanger => field ??= new(Toolbox, ToolModules, ToolProvider, ToolEditor, GitLocks, Terminal);
    public ToolLister ToolLister =>
        field ??= new(
            Toolbox,
            ToolCache,
            ToolLinks,
            PrebuiltTools,
            GitLocks,
            new(() => Resolver.DecideHere(Access.Local).WinnerIfKnown()?.Toolchain)
        );
    private ToolGo ToolGo => field ??= new(Planner, Projects, Go);
    private ToolModules ToolModules => field ??= new(ToolGo);
    private ToolLocks ToolLocks => field ??= new(ToolModules, Settings, Home, TrackedEnvironment, Terminal);
    private GitLocks GitLocks => field ??= new(Settings, Home, TrackedEnvironment, Terminal);
    private ToolBuilder ToolBuilder => field ??= new(ToolGo, ToolModules, Resolver, ToolLocks, Terminal);

    // Go from source
    public BuildStore BuildStore => field ??= new(Home, OwnFiles, State, Locator, Store, ChangeSaver);
    public SourceBuilds SourceBuilds => field ??= new(BuildStore, GoCompiler, Settings, Home, Terminal);
    private GoCompiler GoCompiler => field ??= new(Resolver, RequestInstaller, Go, JobConsole);

    // Releases. The rebuilder is lazy because it needs a goshim home, and checking a signature must work without one.
    public ReleaseBuilder ReleaseBuilder => field ??= new(Modules, Exporter, ReleaseToolchains, Pipeline, JobConsole);
    public ReleaseVerifier ReleaseVerifier => field ??= new(new(() => Rebuilder), Ed25519, Terminal);
    public PrebuiltPackager PrebuiltPackager => field ??= new(TrackedEnvironment, Terminal);
    private Rebuilder Rebuilder => field ??= new(Projects, Exporter, ReleaseToolchains, Pipeline, Terminal);
    private ReleaseExporter Exporter => field ??= new(Projects, Modules, Terminal);
    public ReleaseToolchains ReleaseToolchains =>
        field ??= new(Modules, Selector, Toolchains, Resolver, Planner, Catalog, Store, Terminal);
    private ReleasePipeline Pipeline => field ??= new(TaskRunner, ReleaseToolchains, Go, Store, JobConsole, Build);

    // Publishing
    public ReleaseFinder Releases => field ??= new(Projects, Modules, Terminal);
    public VersionBumper VersionBumper => field ??= new(Releases, Terminal);
    public Publisher Publisher =>
        field ??= new(Releases, new(Releases, ReleaseVerifier, terminal), Destinations, Terminal);
    private Destinations Destinations =>
        field ??= new(Releases, new(Settings, Go, TrackedEnvironment, Terminal), Home, TrackedEnvironment, Terminal);
}
