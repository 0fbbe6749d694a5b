namespace GoShim.Core.Versions;

public enum FeatureKind
{
    /// <summary>
    /// A command of `go`. The owner of a subcommand, such as `vendor`, is its command, such as `work`.
    /// </summary>
    Command,

    /// <summary>A topic of `go help` that is not a command.</summary>
    HelpTopic,

    /// <summary>A flag, without its dash. The owner is the whole command, such as `mod tidy`.</summary>
    Flag,

    /// <summary>The first word of a line of go.mod or go.work.</summary>
    Directive,

    /// <summary>A key of the `godebug` directive.</summary>
    GoDebug,

    /// <summary>
    /// A removed key of the `godebug` directive, which Go accepts again with any value but an old one.
    /// </summary>
    RemovedGoDebug,

    /// <summary>A value that asked for the old behaviour of a removed key. The owner is that key.</summary>
    OldGoDebugValue,

    /// <summary>An item of GOEXPERIMENT, without its "no".</summary>
    Experiment,

    /// <summary>A value of GOFIPS140.</summary>
    Fips,

    /// <summary>A GOOS and a GOARCH, as in linux/amd64.</summary>
    Port,

    /// <summary>A name that `go env -w` takes.</summary>
    Variable,

    /// <summary>An item of a variable that describes a processor. The owner is that variable, such as GOARM.</summary>
    ProcessorOption,

    /// <summary>One of the abilities that <see cref="Feature"/> has a property for.</summary>
    Ability,
}

/// <summary>Something that a Go may know, such as a flag or an experiment.</summary>
public readonly record struct Feature(FeatureKind Kind, string Name, string Owner = "")
{
    /// <summary>The linker gives every macOS program an LC_UUID.</summary>
    public static Feature UuidByDefault => new(FeatureKind.Ability, "uuid-by-default");

    /// <summary>The linker gives a macOS program an LC_UUID when it has the flag -B.</summary>
    public static Feature UuidOnRequest => new(FeatureKind.Ability, "uuid-on-request");

    /// <summary>
    /// `go run pkg@version` first switches toolchains for the module of the working folder, before it looks at the
    /// package.
    /// </summary>
    public static Feature ModuleBeforePackage => new(FeatureKind.Ability, "module-before-package");

    /// <summary>wasm_exec.js is in lib/wasm, and no longer in misc/wasm.</summary>
    public static Feature WasmSupportInLib => new(FeatureKind.Ability, "wasm-in-lib");

    /// <summary>`go fix` rewrites code to use the newer language and library.</summary>
    public static Feature Modernising => new(FeatureKind.Ability, "modernize");
}

/// <summary>When a feature came and went.</summary>
/// <param name="Arrivals">
/// Oldest first. A feature that came in patch releases has one for each series that received it. Where Go's history
/// does not name the patch, it is the earliest that was surveyed, which may be later than the one that added it.
/// </param>
/// <param name="Removal">The first version that no longer has it; null if the newest does.</param>
/// <param name="TakesValue">True for a flag that takes the next argument as its value.</param>
public sealed record FeatureHistory(IReadOnlyList<GoVersion> Arrivals, GoVersion? Removal, bool TakesValue)
{
    /// <summary>True if the oldest surveyed Go had it.</summary>
    public bool IsOriginal => Arrivals[0].Minor == "0";

    /// <summary>True if every Go has it.</summary>
    public bool IsUniversal => IsOriginal && Removal is null;

    public bool IsIn(GoVersion version) => HasArrivedIn(version) && (Removal is null || version < Removal);

    public bool HasArrivedIn(GoVersion version) =>
        version >= Arrivals[^1] || Arrivals.Any(since => since.Series == version.Series && version >= since);
}

/// <summary>
/// Which Go versions have each feature. The tables are in GoFeatures.g.cs, which scripts/update-go-features.sh writes
/// from surveys of real toolchains. They are text that is searched in place, so a launch builds nothing to use them.
/// </summary>
public static partial class GoFeatures
{
    /// <summary>The releases that the tables were made from, oldest first.</summary>
    public static IEnumerable<GoVersion> Surveyed => SurveyedReleases.Split(' ', '\n').Select(GoVersion.Parse);

    /// <summary>The start of the first series of which the tables know nothing.</summary>
    public static GoVersion FirstUnsurveyed
    {
        get
        {
            var newest = Surveyed.Last();
            return new Series(newest.Major, $"{int.Parse(newest.Minor) + 1}").Floor;
        }
    }

    /// <returns>Null if no surveyed Go has the feature.</returns>
    public static FeatureHistory? HistoryOf(Feature feature)
    {
        foreach (var line in TableOf(feature.Kind).AsSpan().EnumerateLines())
        {
            var row = new Row(line);
            if (row.Owner.SequenceEqual(feature.Owner) && row.HistoryOf(feature.Name) is { } history)
                return history;
        }
        return null;
    }

    /// <summary>The first release with a feature that the tables are certain to list.</summary>
    public static GoVersion FirstWith(Feature feature) => HistoryOf(feature)!.Arrivals[0];

    /// <summary>The history of a flag in the command that had it first; null if no command has it.</summary>
    public static FeatureHistory? EarliestHistoryOfFlag(string name)
    {
        FeatureHistory? earliest = null;
        foreach (var line in TableOf(FeatureKind.Flag).AsSpan().EnumerateLines())
        {
            if (new Row(line).HistoryOf(name) is not { } history)
                continue;
            if (history.IsUniversal)
                return history;
            if (earliest is null || history.Arrivals[0] < earliest.Arrivals[0])
                earliest = history;
        }
        return earliest;
    }

    /// <summary>The names that own features of this kind, such as the commands that have subcommands.</summary>
    public static List<string> OwnersOf(FeatureKind kind)
    {
        List<string> owners = [];
        foreach (var line in TableOf(kind).AsSpan().EnumerateLines())
        {
            var owner = new Row(line).Owner;
            var isRepeated = owners.Count > 0 && owner.SequenceEqual(owners[^1]);
            if (!owner.IsEmpty && !isRepeated)
                owners.Add(owner.ToString());
        }
        return owners;
    }

    /// <summary>True for a directive that every Go has. Nearly every line of a go.mod uses one of these.</summary>
    public static bool IsOriginalDirective(ReadOnlySpan<char> name)
    {
        var table = TableOf(FeatureKind.Directive).AsSpan();
        var oldest = new Row(table[..table.IndexOf('\n')]);
        return !oldest.Find(name).IsEmpty;
    }

    public static List<Feature> All(FeatureKind kind)
    {
        List<Feature> features = [];
        foreach (var line in TableOf(kind).AsSpan().EnumerateLines())
        {
            var row = new Row(line);
            foreach (var name in row.Names.ToString().Split(' '))
                features.Add(new(kind, name.TrimEnd('='), row.Owner.ToString()));
        }
        return features;
    }

    /// <summary>One line of a table: features of one owner that came and went together.</summary>
    private readonly ref struct Row(ReadOnlySpan<char> line)
    {
        private readonly ReadOnlySpan<char> text = line;

        public ReadOnlySpan<char> Owner => text[..text.IndexOf('|')];

        public ReadOnlySpan<char> Names => text[(text.LastIndexOf('|') + 1)..];

        /// <returns>The name as the row spells it; empty if the row does not have it.</returns>
        public ReadOnlySpan<char> Find(ReadOnlySpan<char> name)
        {
            var names = Names;
            foreach (var range in names.Split(' '))
            {
                if (name.SequenceEqual(names[range].TrimEnd('=')))
                    return names[range];
            }
            return [];
        }

        public FeatureHistory? HistoryOf(string name)
        {
            var spelling = Find(name);
            if (spelling.IsEmpty)
                return null;
            var fields = text.ToString().Split('|');
            var arrivals = Array.ConvertAll(fields[1].Split(' '), GoVersion.Parse);
            return new(arrivals, Removal: GoVersion.TryParse(fields[2]), TakesValue: spelling.EndsWith('='));
        }
    }
}
