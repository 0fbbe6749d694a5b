using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace GoShim.Core.Host;

/// <summary>
/// Unix paths, arguments and variables are bytes, and need not be UTF-8. Each stray byte becomes one of the
/// lone surrogates U+DC80 to U+DCFF, which no valid text holds, and turns back into that byte on the way out.
/// </summary>
public static class NativeText
{
    private const int Escape = 0xDC00;

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);
        var text = new char[bytes.Length];
        var length = 0;
        while (true)
        {
            var status = Utf8.ToUtf16(
                bytes,
                text.AsSpan(length),
                out var read,
                out var written,
                replaceInvalidSequences: false
            );
            length += written;
            if (status == OperationStatus.Done)
                return new(text, 0, length);
            text[length++] = (char)(Escape + bytes[read]);
            bytes = bytes[(read + 1)..];
        }
    }

    public static unsafe string? Decode(byte* terminated) =>
        terminated is null ? null : Decode(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(terminated));

    /// <summary>
    /// For a path that is to be written. The framework's file classes would quietly use another name.
    /// </summary>
    public static string RequireUnicode(string path) =>
        Utf8.IsValid(Encode(path))
            ? path
            : throw new GoShimException(
                $"goshim cannot write to {path}, because that path is not UTF-8",
                "rename the folder"
            );

    /// <summary>The bytes, and the zero that ends a C string.</summary>
    public static byte[] Encode(ReadOnlySpan<char> text)
    {
        var bytes = new byte[Encoding.UTF8.GetByteCount(text) + 1];
        var length = 0;
        while (true)
        {
            var status = Utf8.FromUtf16(
                text,
                bytes.AsSpan(length),
                out var read,
                out var written,
                replaceInvalidSequences: false
            );
            length += written;
            if (status == OperationStatus.Done)
                return length + 1 == bytes.Length ? bytes : bytes[..(length + 1)];
            bytes[length++] = (byte)text[read];
            text = text[(read + 1)..];
        }
    }
}
