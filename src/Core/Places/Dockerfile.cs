namespace GoShim.Core.Places;

/// <summary>Finds the images that a Dockerfile or a Containerfile builds on, or copies from.</summary>
internal sealed class Dockerfile(string text, Interpolation variables)
{
    /// <summary>The defaults of the ARG instructions before the first FROM, which alone count for an image.</summary>
    private readonly Dictionary<string, TracedText> arguments = [];
    private readonly HashSet<string> stages = new(StringComparer.OrdinalIgnoreCase);
    private bool isInStage;

    public List<Mention> Mentions()
    {
        List<Mention?> mentions = [];
        foreach (var words in Instructions())
        {
            var keyword = words[0].Text.ToUpperInvariant();
            var flags = words.Skip(1).TakeWhile(word => word.Text.StartsWith("--", StringComparison.Ordinal)).ToList();
            var operands = words[(1 + flags.Count)..];
            if (keyword == "ARG" && !isInStage)
                operands.ForEach(Define);
            else if (keyword is "COPY" or "RUN")
                mentions.AddRange(flags.Select(SourceIn).OfType<TracedText>().Select(MentionOf));
            else if (keyword == "FROM" && operands.Count > 0)
                mentions.Add(StartStage(operands));
        }
        return [.. mentions.OfType<Mention>()];
    }

    /// <summary>The image or the stage in --from=X, or in --mount=type=bind,from=X,target=Y.</summary>
    private static TracedText? SourceIn(TracedText flag)
    {
        const string Key = "from=";
        var key = flag.Text.IndexOf(Key, StringComparison.Ordinal);
        if (key < 0)
            return null;
        var value = flag[(key + Key.Length)..];
        return value[..value.Text.Split(',')[0].Length];
    }

    /// <summary>Splits at white space outside quotes, and drops the quotes.</summary>
    private static List<TracedText> WordsOf(TracedText line)
    {
        List<List<int>> words =
        [
            [],
        ];
        char? quote = null;
        foreach (var (index, letter) in line.Text.Index())
        {
            if (letter == quote)
                quote = null;
            else if (quote is null && letter is ('"' or '\''))
                quote = letter;
            else if (quote is null && char.IsWhiteSpace(letter))
                words.Add([]);
            else
                words[^1].Add(index);
        }
        return [.. words.Where(word => word.Count > 0).Select(line.Pick)];
    }

    /// <summary>The word that ends the text after &lt;&lt;EOF or &lt;&lt;-EOF; null for any other word.</summary>
    private static string? HeredocEnd(TracedText word) =>
        word.Text.TrimStart('0', '1', '2') is ['<', '<', not '<', ..] opening ? opening[2..].TrimStart('-') : null;

    private Mention? StartStage(List<TracedText> operands)
    {
        isInStage = true;
        var mention = MentionOf(operands[0]);
        if (operands is [_, _, var name, ..])
            stages.Add(name.Text);
        return mention;
    }

    private Mention? MentionOf(TracedText image)
    {
        var filled = Fill(image);
        return stages.Contains(filled.Text) ? null : Mention.OfImage(filled)?.UsedAt(image);
    }

    private void Define(TracedText assignment)
    {
        var sign = assignment.Text.IndexOf('=');
        if (sign > 0)
            arguments[assignment.Text[..sign]] = Fill(assignment[(sign + 1)..]);
    }

    private TracedText Fill(TracedText value) =>
        variables.OfShell(value, name => arguments.TryGetValue(name, out var known) ? [known] : [])[0];

    /// <summary>The words of each instruction, without comments and here-documents.</summary>
    private IEnumerable<List<TracedText>> Instructions()
    {
        var escape = EscapeCharacter();
        List<TracedText> continued = [];
        var heredocs = new Queue<string>();
        foreach (var line in Lines())
        {
            var bare = line.Text.Trim();
            if (heredocs.TryPeek(out var end))
            {
                if (bare == end)
                    heredocs.Dequeue();
                continue;
            }
            if (bare is "" or ['#', ..])
                continue;
            var goesOn = bare[^1] == escape;
            continued.Add(goesOn ? line[..line.Text.LastIndexOf(escape)] : line);
            if (goesOn)
                continue;
            var words = WordsOf(TracedText.Join(continued));
            continued.Clear();
            if (words.Count == 0)
                continue;
            heredocs = new(words.Select(HeredocEnd).OfType<string>().Where(EndsSomeLine));
            yield return words;
        }
    }

    /// <summary>Tells a here-document from a shift, as in $(( 1 &lt;&lt;20 )).</summary>
    private bool EndsSomeLine(string end) => AllLines.Contains(end);

    private HashSet<string> AllLines => field ??= [.. text.Split('\n').Select(line => line.Trim())];

    private IEnumerable<TracedText> Lines()
    {
        var offset = 0;
        foreach (var line in text.Split('\n'))
        {
            yield return TracedText.At(offset, line);
            offset += line.Length + 1;
        }
    }

    /// <summary>Dockerfiles for Windows continue a line with a backtick, and say so in a comment at the top.</summary>
    private char EscapeCharacter()
    {
        var directives = text.Split('\n').TakeWhile(line => line.StartsWith('#'));
        return directives.Any(line => line.Replace(" ", "").Equals("#escape=`", StringComparison.OrdinalIgnoreCase))
            ? '`'
            : '\\';
    }
}
