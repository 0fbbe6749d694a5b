using GoShim.Core.Diagnosis;
using GoShim.Core.OwnReleases;
using GoShim.Core.Signing;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Updater.Setup;
using GoShim.Updater.Updating;

namespace GoShim.Shim;

internal sealed partial class CompositionRoot
{
    public static OwnBuild Build =>
        new(SemanticVersion.TryParse(BuildValues.Version)!, BuildValues.UpdateUrl, BuildValues.UpdateKeys);

    /// <summary>The value that the signing key's variable had when goshim started.</summary>
    public string? SigningKeyText { private get; init; }

    // Signing and updating
    public SigningKeys SigningKeys => field ??= new(SigningKeyText, TrackedEnvironment, Ed25519);
    public UpdateFeed UpdateFeed => field ??= new(UpdateSource, Fetcher, Downloader, Store, TrackedEnvironment);
    public SelfUpdater SelfUpdater => field ??= new(Build, new(() => UpdateFeed), Home, GoReleaseCommands, Terminal);
    private UpdateSource UpdateSource => UpdateSource.Of(Build, Settings, Ed25519);

    // Set-up
    public HomeSetup HomeSetup =>
        field ??= new(Home, ShimNames, new(Home, OwnFiles), UserPath, TrackedEnvironment, Terminal);
    public HomeRemoval HomeRemoval => field ??= new(Home, OwnFiles, UserPath, ShimNames, Store, Sweeper, ChangeSaver);
    private ShimNames ShimNames => field ??= new(Home, State, GoReleaseCommands);
    private IUserPath UserPath =>
        OperatingSystem.IsWindows()
            ? new WindowsUserPath(Home, State, TrackedEnvironment)
            : new ShellProfiles(Home, State, TrackedEnvironment, Terminal);

    // Diagnosis
    public SettingsSurvey SettingsSurvey => field ??= new(Settings, Build, Order);
    public Doctor Doctor =>
        field ??= new(
            Settings,
            SetupChecks,
            ProgramFolder,
            SelectionChecks,
            PlaceChecks,
            ToolchainChecks,
            SourceChecks
        );
    public BugReportFacts BugReportFacts => field ??= new(Build, Home, Settings);
    private SetupChecks SetupChecks => field ??= new(Home, ShimNames, OtherManagers, TrackedEnvironment);
    public ProgramFolder ProgramFolder => field ??= new(Go, TrackedEnvironment);
    private OtherManagers OtherManagers => field ??= new(ProgramFolder, TrackedEnvironment);
    private SelectionChecks SelectionChecks =>
        field ??= new(
            Modules,
            Selector,
            Resolver,
            Toolchains,
            Advisor,
            MiseDisagreement,
            OtherManagers,
            Go,
            TrackedEnvironment
        );
    private PlaceChecks PlaceChecks => field ??= new(Projects, PlaceSurvey);
    private ToolchainChecks ToolchainChecks => field ??= new(Store, HardLinks, Confirmations, Locator);
    private SourceChecks SourceChecks => field ??= new(Order, Index, Origin, GoProxy, Fetcher);
}
