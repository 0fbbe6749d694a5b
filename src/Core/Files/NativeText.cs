using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace GoShim.Core.Files;

/// <summary>
/// Converts between strings and Unix paths, arguments and variables, which are bytes and need not be UTF-8. Decoding
/// turns each invalid byte into a lone surrogate from U+DC80 to U+DCFF, which valid text never contains. Encoding turns
/// that surrogate back into the same byte.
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
    /// Throws if a path to be written is not valid UTF-8. .NET's file classes would silently write to a different name.
    /// </summary>
    public static string RequireUnicode(string path) =>
        Utf8.IsValid(Encode(path))
            ? path
            : throw new GoShimException(
                $"goshim cannot write to {path}, because that path is not UTF-8",
                "rename the folder"
            );

    /// <summary>Encodes the text as a C string, including the terminating zero byte.</summary>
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
