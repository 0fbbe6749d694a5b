using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Assembly = System.Reflection.Assembly;

namespace GoShim.Tests.Architecture;

/// <summary>Holds the compiled code to the shape that docs/development.md shows.</summary>
public sealed class ArchitectureTests
{
    private const string CorePrefix = "GoShim.Core";

    /// <summary>Lowest first. The nameless folder is Core's top: errors, limits and wording.</summary>
    private static readonly string[][] Floors =
    [
        [""],
        ["Streams", "Tracing", "Files", "Processes", "Text", "Versions"],
        ["Configuration", "Trust", "Archives"],
        ["Store", "Network", "Signing", "Shells"],
        ["Formats", "Calls", "Selection", "Locking", "Projects", "Places"],
        ["Sources"],
        ["Installing", "Audit", "OwnReleases"],
        ["Resolving"],
        ["Launching", "Upkeep", "Reports", "Editing", "Diagnosis"],
    ];

    private static readonly Assembly[] Libraries =
    [
        typeof(Core.GoShimException).Assembly,
        typeof(Updater.Updating.SelfUpdater).Assembly,
        typeof(GoShim.Automation.Tasks.TaskPlan).Assembly,
    ];

    private static readonly Lazy<List<Use>> Uses = new(FindUses);

    /// <summary>A type in one folder that needs a type in another.</summary>
    private sealed record Use(IType User, IType Used)
    {
        public string From => User.Namespace.FullName;
        public string To => Used.Namespace.FullName;

        public override string ToString() => $"{User.FullName} uses {Used.FullName}";
    }

    [Fact]
    public void No_folder_of_Core_uses_one_on_a_higher_floor()
    {
        var withinCore = Uses.Value.FindAll(use => use.From.StartsWith(CorePrefix, StringComparison.Ordinal));
        Assert.Equal(
            Floors.Length - 1,
            withinCore.Select(use => FloorOf(use.From)).Distinct().Count(floor => floor > 0)
        );
        AssertNone(withinCore.Where(use => FloorOf(use.To) > FloorOf(use.From)));
    }

    [Fact]
    public void Sources_know_nothing_of_the_store_and_selection_nothing_of_the_network()
    {
        AssertNone(Between("Sources", "Store"));
        AssertNone(Between("Selection", "Network"));
        AssertNone(Between("Formats", "Network"));
        AssertNone(Between("Calls", "Network"));
        AssertNone(Between("Locking", "Network"));
        AssertNone(Between("Network", "Versions"));
        Assert.NotEmpty(Between("Installing", "Store"));
    }

    [Fact]
    public void No_folders_use_each_other_in_a_circle()
    {
        var neighbours = Uses.Value.ToLookup(use => use.From, use => use.To);
        AssertNone(Uses.Value.Where(use => ReachableFrom(use.To, neighbours).Contains(use.From)));
    }

    [Fact]
    public void The_installer_does_not_know_who_chose_a_release() => AssertNone(Between("Installing", "Selection"));

    [Fact]
    public void Only_selection_and_resolving_tell_the_kinds_of_choice_apart()
    {
        var kinds = Libraries[0].GetTypes().Where(type => type.IsSubclassOf(typeof(Core.Selection.Choice)));
        var names = kinds.Select(type => type.FullName).ToHashSet();
        var uses = Uses.Value.FindAll(use => names.Contains(use.Used.FullName));
        Assert.NotEmpty(uses);
        AssertNone(uses.Where(use => use.From != $"{CorePrefix}.Resolving"));
    }

    [Fact]
    public void Automation_does_not_depend_on_the_updater() =>
        Assert.DoesNotContain(Libraries[2].GetReferencedAssemblies(), used => used.Name == Libraries[1].GetName().Name);

    [Fact]
    public void A_launch_uses_nothing_of_the_managers_commands() =>
        AssertNone([
            .. Between("Launching", "Upkeep"),
            .. Between("Launching", "Reports"),
            .. Between("Launching", "Editing"),
            .. Between("Launching", "Places"),
            .. Between("Resolving", "Places"),
            .. Between("Selection", "Places"),
        ]);

    private static void AssertNone<T>(IEnumerable<T> offenders)
    {
        var lines = offenders.Select(offender => $"{offender}").Distinct().ToList();
        Assert.True(lines.Count == 0, string.Join('\n', lines));
    }

    private static List<Use> FindUses()
    {
        var types = new ArchLoader().LoadAssemblies(Libraries).Build().Types.Where(IsOurs);
        var uses = types.SelectMany(type =>
            type.Dependencies.SelectMany(NamedBy).Where(IsOurs).Select(used => new Use(type, used))
        );
        return [.. uses.Where(use => use.From != use.To).Distinct()];
    }

    private static IEnumerable<IType> NamedBy(ArchUnitNET.Domain.Dependencies.ITypeDependency dependency) =>
        dependency.TargetGenericArguments.Select(argument => argument.Type).Append(dependency.Target);

    private static bool IsOurs(IType type) =>
        !type.IsGenericParameter && type.Namespace?.FullName.StartsWith("GoShim.", StringComparison.Ordinal) == true;

    private static IEnumerable<Use> Between(string from, string to) =>
        Uses.Value.Where(use => use.From == $"{CorePrefix}.{from}" && use.To == $"{CorePrefix}.{to}");

    private static int FloorOf(string space)
    {
        var folder = space[CorePrefix.Length..].TrimStart('.').Split('.')[0];
        var floor = Array.FindIndex(Floors, folders => folders.Contains(folder));
        Assert.True(floor >= 0, $"{space} is on no floor");
        return floor;
    }

    private static HashSet<string> ReachableFrom(string start, ILookup<string, string> neighbours)
    {
        HashSet<string> reached = [start];
        var waiting = new Queue<string>([start]);
        while (waiting.TryDequeue(out var folder))
        {
            foreach (var next in neighbours[folder].Where(reached.Add))
                waiting.Enqueue(next);
        }
        return reached;
    }
}
