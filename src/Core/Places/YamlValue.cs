using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace GoShim.Core.Places;

internal sealed class NotYamlException(string place)
    : GoShimException(
        $"{place}: goshim cannot read this as YAML, so it cannot tell which Go the file names",
        $"correct it; or, for a template, make `# {Place.KeepComment}` its first line"
    );

/// <summary>
/// A scalar, a list or a mapping of a YAML file. An alias is the very value that its anchor is on. What is absent, or
/// of another kind, reads as an empty value.
/// </summary>
internal sealed class YamlValue
{
    private const int MostDepth = 100;
    private const int MostEntries = 1_000_000;
    private const string MergeKey = "<<";

    public static YamlValue None { get; } = new();

    /// <summary>Null unless it is a scalar.</summary>
    public TracedText? Scalar { get; private init; }

    public IReadOnlyList<YamlValue> Items { get; private init; } = [];

    /// <summary>With those that the key &lt;&lt; merges in.</summary>
    public Dictionary<string, YamlValue> Members { get; } = [];

    public YamlValue this[string key] => Members.GetValueOrDefault(key, None);

    /// <summary>The items of a list, or else the value itself.</summary>
    public IEnumerable<YamlValue> OneOrMany => Items.Count > 0 ? Items : [this];

    /// <summary>The documents of a file.</summary>
    public static List<YamlValue> Parse(string text, string path)
    {
        try
        {
            return new Reader(text).Documents();
        }
        // The parser reports some faults with the second kind of exception, which has no position.
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            throw new NotYamlException(error is YamlException known ? $"{path}:{known.Start.Line}" : path);
        }
    }

    private sealed class Reader(string text)
    {
        private readonly Parser parser = new(new StringReader(text));
        private readonly Dictionary<AnchorName, YamlValue> anchors = [];
        private int mergedEntries;

        public List<YamlValue> Documents()
        {
            List<YamlValue> documents = [];
            parser.Consume<StreamStart>();
            while (parser.TryConsume<DocumentStart>(out _))
            {
                documents.Add(Next(depth: 0));
                parser.Consume<DocumentEnd>();
            }
            return documents;
        }

        private YamlValue Next(int depth)
        {
            if (parser.TryConsume<AnchorAlias>(out var alias))
                return anchors.GetValueOrDefault(alias.Value, None);
            var start = parser.Consume<NodeEvent>();
            if (depth > MostDepth || mergedEntries > MostEntries)
                throw new YamlException(start.Start, start.End, "it is nested or merged too deeply");
            var value = start switch
            {
                Scalar scalar => new() { Scalar = Trace(scalar) },
                SequenceStart => new() { Items = ItemsUntil<SequenceEnd>(depth) },
                _ => MappingOf(ItemsUntil<MappingEnd>(depth)),
            };
            if (!start.Anchor.IsEmpty)
                anchors[start.Anchor] = value;
            return value;
        }

        private List<YamlValue> ItemsUntil<TEnd>(int depth)
            where TEnd : ParsingEvent
        {
            List<YamlValue> items = [];
            while (!parser.TryConsume<TEnd>(out _))
                items.Add(Next(depth + 1));
            return items;
        }

        private YamlValue MappingOf(List<YamlValue> keysAndValues)
        {
            var mapping = new YamlValue();
            foreach (var pair in keysAndValues.Chunk(2))
                mapping.Members[pair[0].Scalar?.Text ?? ""] = pair[^1];
            mapping.Members.Remove(MergeKey, out var merged);
            foreach (var (key, value) in merged?.OneOrMany.SelectMany(source => source.Members) ?? [])
            {
                mergedEntries++;
                mapping.Members.TryAdd(key, value);
            }
            return mapping;
        }

        /// <summary>
        /// The parser's positions include the quotes, and any anchor, tag or header before the value.
        /// </summary>
        private TracedText Trace(Scalar scalar)
        {
            var start = (int)scalar.Start.Index;
            var written = text.AsSpan(start..Math.Clamp((int)scalar.End.Index, start, text.Length));
            var value = scalar.Value.TrimEnd('\n');
            var within = written.LastIndexOf(value, StringComparison.Ordinal);
            return within < 0 ? TracedText.Near(start, value) : TracedText.At(start + within, value);
        }
    }
}
