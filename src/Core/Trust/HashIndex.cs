using System.Globalization;

namespace GoShim.Core.Trust;

/// <summary>
/// Tests whether a <see cref="HashList"/> may contain a hash, under any file name. It keeps only the first digits of
/// each hash, so it is small and quick to build, but a match is only a hint.
/// </summary>
public sealed class HashIndex
{
    private const int Digits = 16;
    private const NumberStyles Hex = NumberStyles.AllowHexSpecifier;

    private readonly HashSet<ulong> beginnings;

    /// <param name="list">A line that does not begin with a hash is ignored.</param>
    public HashIndex(ReadOnlySpan<byte> list)
    {
        beginnings = new(list.Count((byte)'\n'));
        foreach (var range in list.Split((byte)'\n'))
        {
            var line = list[range];
            if (line.Length >= Digits && ulong.TryParse(line[..Digits], Hex, provider: null, out var beginning))
                beginnings.Add(beginning);
        }
    }

    public bool MayHold(string sha256) =>
        beginnings.Contains(ulong.Parse(sha256.AsSpan(0, Digits), Hex, CultureInfo.InvariantCulture));
}
