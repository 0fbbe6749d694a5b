using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// Decides what is asked for, in one folder and for one call. It reads files and variables and nothing else:
/// turning the request into a release is the resolver's job.
/// </summary>
public sealed class Selector(Engine engine, string? start, GoArguments arguments)
{
    public const string Variable = "GOSHIM_TOOLCHAIN";

    private readonly Surroundings surroundings = engine.Surroundings;
    private (ModuleFile? File, bool Known) module;
    private List<string>? outerFolders;

    public GoArguments Arguments => arguments;

    /// <summary>The go.work or go.mod that the real `go` will read.</summary>
    public ModuleFile? Module => (module = module.Known ? module : (engine.Modules.Find(start), true)).File;

    /// <summary>
    /// Null when unset. The file's value is passed over by the call that changes it, or a bad one could never be
    /// undone.
    /// </summary>
    public GoToolchainSetting? GoToolchain =>
        engine.Go[GoToolchainSetting.Variable] is { } value && !(value.FromFile && arguments.WritesGoToolchain)
            ? GoToolchainSetting.Parse(value)
            : null;

    public Choice Select() => Steps().Select(step => step()).First(choice => choice is not null)!;

    /// <summary>
    /// All that ask for something here, the winner first. A loser that cannot be understood is left out.
    /// </summary>
    public List<Choice> Candidates()
    {
        List<Choice> found = [];
        foreach (var step in Steps())
        {
            try
            {
                if (step() is { } choice && !found.Exists(earlier => earlier.Reason == choice.Reason))
                    found.Add(choice);
            }
            catch (GoShimException) when (found.Count > 0)
            {
                // A launch never gets as far as this step.
            }
        }
        return found;
    }

    /// <summary>What the folder's own files ask for, whatever the variables say.</summary>
    public Choice? SelectByFiles() => FileSteps().Select(step => step()).FirstOrDefault(choice => choice is not null);

    /// <summary>Step 6 alone.</summary>
    public Choice Default()
    {
        if (GoToolchain is { Name: { } name, Mode: not null } setting)
            return new(name, new(SelectionStep.Default, setting.Value.Place));
        var source = engine.Settings.Describe(Setting.DefaultRequest);
        return new(
            Request.Parse(engine.Settings[Setting.DefaultRequest].Text, source),
            new(SelectionStep.Default, source)
        );
    }

    private IEnumerable<Func<Choice?>> Steps() =>
        new[] { FromArgument, FromVariable, FromGoToolchain, FromOwnTree }.Concat(FileSteps()).Append(Default);

    private IEnumerable<Func<Choice?>> FileSteps() =>
        PinSteps(InnerFolders(), SelectionStep.PinFile).Append(FromModule).Concat(OuterPinSteps());

    private Choice? FromArgument() =>
        arguments.Request is { } text ? Parse(text, new(SelectionStep.Argument, $"the argument +{text}")) : null;

    private Choice? FromVariable() =>
        surroundings.Variable(Variable) is { } text ? Parse(text, new(SelectionStep.Variable, Variable)) : null;

    private static Choice Parse(string text, Reason reason) => new(Request.Parse(text, reason.Source), reason);

    private Choice? FromGoToolchain() =>
        GoToolchain is { Name: { } name, Mode: null } setting
            ? new(name, new(SelectionStep.GoToolchain, setting.Value.Place))
            : null;

    private Choice? FromOwnTree() =>
        start is not null && engine.Locator.OwnerOf(start) is { } owner ? OwnTree(owner) : null;

    private static Choice OwnTree(Request owner) =>
        new(owner, new(SelectionStep.OwnTree, "the working folder, which is inside that toolchain"));

    /// <summary>
    /// Up to the repository's top, and short of the home folder. A dependency's own pin files do not count.
    /// </summary>
    private IEnumerable<string> InnerFolders()
    {
        var inner = !IsInModuleCache(start);
        List<string> outer = [];
        foreach (var folder in Paths.Upwards(start))
        {
            inner = inner && !IsUserFolder(folder);
            if (!inner)
            {
                if (!IsInModuleCache(folder))
                    outer.Add(folder);
                continue;
            }
            yield return folder;
            inner = !surroundings.Exists(Path.Join(folder, ".git"));
        }
        outerFolders = outer;
    }

    private IEnumerable<Func<Choice?>> OuterPinSteps()
    {
        foreach (var step in PinSteps(outerFolders ?? [], SelectionStep.OuterPinFile))
            yield return step;
    }

    private IEnumerable<Func<Choice?>> PinSteps(IEnumerable<string> folders, SelectionStep step) =>
        folders.SelectMany(folder =>
            PinFile.Names.Select(name => new Func<Choice?>(() => FromPinFile(folder, name, step)))
        );

    private Choice? FromPinFile(string folder, string name, SelectionStep step)
    {
        var path = Path.Join(folder, name);
        return
            surroundings.Read(path, Limits.SmallFile) is { } bytes
            && PinFile.Parse(path, bytes, engine.Reporter) is { } pin
            ? new(pin.Request, new(step, path, pin.Line))
            {
                Written = pin.Request,
                FromRepository = !IsUserFolder(folder),
            }
            : null;
    }

    private Choice? FromModule()
    {
        if (IsInModuleCache(start))
            return Rules().ForDependency(Module);
        if (Module is not { } file)
            return null;
        if (!IsGoSourceTree(file))
            return Rules().ForProject(file);
        if (
            engine.Locator.FindSystem() is { } system
            && Paths.IsWithin(surroundings.RealPath(file.Path) ?? file.Path, system.Root)
        )
            return OwnTree(new SystemRequest());
        // A repository can look like this too, so the `oldest` setting still applies.
        return Rules().ForDependency(file) with { FromRepository = true };
    }

    private ModuleRules Rules() =>
        new(engine.Settings[Setting.GoLine].Text, Platform.Current, GoToolchain, DefaultOrOuterPin);

    /// <summary>True for src/go.mod and src/cmd/go.mod of a Go that goshim does not manage.</summary>
    private bool IsGoSourceTree(ModuleFile file) =>
        file.Module?.Value is "std" or "cmd"
        && surroundings.Exists(
            Path.Join(Path.GetDirectoryName(file.Path), file.Module.Value == "cmd" ? ".." : "", "..", "src", "runtime")
        );

    private Choice DefaultOrOuterPin() =>
        OuterPinSteps().Select(step => step()).FirstOrDefault(choice => choice is not null) ?? Default();

    private bool IsUserFolder(string folder) => UserFolders.Any(user => Paths.Same(user, folder));

    private bool IsInModuleCache(string? path) =>
        path is not null && ModuleCaches.Any(cache => Paths.IsWithin(path, cache));

    private string[] UserFolders => field ??= BothSpellings(surroundings.UserFolder);

    private string[] ModuleCaches => field ??= BothSpellings(engine.Go.ModuleCache);

    // The walk may follow either the links in $PWD or the physical path.
    private string[] BothSpellings(string? folder) =>
        folder is null || !Path.IsPathFullyQualified(folder)
            ? []
            : [Paths.Clean(folder), surroundings.RealPath(folder) ?? folder];
}
