using System.Text.Unicode;

namespace GoShim.Core.Text;

public sealed record TextLine(string Text, int Number);

/// <summary>
/// A text file in whatever encoding and line endings the user's editor chose. <see cref="Text"/> has LF endings and no
/// byte-order mark; <see cref="ToBytes"/> restores the file's own encoding and endings.
/// </summary>
public sealed record TextFile(string Text, Encoding Encoding, bool HasMark, string NewLine)
{
    public static TextFile Empty => new("", Encoding.UTF8, HasMark: false, "\n");

    /// <summary>
    /// True if the file is not in a Unicode encoding. Its code page is unknown, so only its ASCII characters are
    /// reliable.
    /// </summary>
    public bool IsLegacy => Encoding.CodePage == Encoding.Latin1.CodePage;

    /// <summary>The text as it was read, if its lines do not all end alike.</summary>
    private string? MixedOriginal { get; init; }

    public static GoShimException NotUnicode(string place) =>
        new($"{place}: this value is not ASCII, and the file is not valid UTF-8", "save the file as UTF-8");

    /// <summary>Splits a line at any run of white space.</summary>
    public static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Replaces the first occurrence of a part, which the line must hold.</summary>
    public static string ReplaceFirst(string line, string part, string replacement)
    {
        var start = line.IndexOf(part, StringComparison.Ordinal);
        return line[..start] + replacement + line[(start + part.Length)..];
    }

    public static TextFile Decode(ReadOnlySpan<byte> bytes)
    {
        var (encoding, mark) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: true), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            // Latin-1 round-trips every byte, so a comment in some legacy code page is preserved when the file is
            // saved.
            _ => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1, 0),
        };
        // DOS tools end a file with Ctrl-Z, and concatenating files leaves byte-order marks in the middle.
        var text = encoding.GetString(bytes[mark..]).TrimEnd('\x1A', '\0').Replace("\uFEFF", "");
        if (!text.Contains('\r'))
            return new(text, encoding, mark > 0, "\n");
        var newLine = text.Contains('\n') ? "\r\n" : "\r";
        var plain = text.Replace("\r\n", "\n").Replace('\r', '\n');
        return new(plain, encoding, mark > 0, newLine)
        {
            MixedOriginal = plain.Replace("\n", newLine) == text ? null : text,
        };
    }

    /// <summary>
    /// The lines with their # comments removed and their white space trimmed. Lines that are then empty are skipped.
    /// </summary>
    public IEnumerable<TextLine> LinesWithoutComments()
    {
        var number = 0;
        foreach (var whole in Text.Split('\n'))
        {
            number++;
            var text = whole.Split('#')[0].Trim();
            if (text != "")
                yield return new(text, number);
        }
    }

    /// <summary>Replaces the text of one line, counted from 1.</summary>
    public TextFile WithLine(int number, Func<string, string> change)
    {
        var lines = Text.Split('\n');
        lines[number - 1] = change(lines[number - 1]);
        return this with { Text = string.Join('\n', lines) };
    }

    /// <summary>Adds a line at the end.</summary>
    public TextFile WithNewLine(string line) =>
        this with
        {
            Text = Text is "" or [.., '\n'] ? $"{Text}{line}\n" : $"{Text}\n{line}\n",
        };

    public byte[] ToBytes()
    {
        var text = MixedOriginal is null ? Text.Replace("\n", NewLine) : LineEndings.CopyFrom(MixedOriginal, Text);
        return [.. HasMark ? Encoding.Preamble : [], .. Encoding.GetBytes(text)];
    }
}
