using CsCheck;

namespace GoShim.Tests.Harness;

/// <summary>Property tests that check the same cases on every run. CsCheck's own seed fixes only the first case.</summary>
public static class Seeded
{
    public static void ForAll<T>(this Gen<T> generator, int cases, Action<T> property)
    {
        var seeds = new PCG(1, 20261220);
        for (var index = 0; index < cases; index++)
            generator.Sample(
                property,
                seed: new PCG(seeds.Next() >> 1, seeds.Next64()).ToString(),
                iter: 1,
                threads: 1
            );
    }

    public static Gen<string> AnyOf(params string[] choices) =>
        Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    /// <summary>The sample with a few bytes changed, inserted, removed or repeated, or cut short.</summary>
    public static Gen<byte[]> Mutations(byte[] sample) =>
        Gen.Select(
                Gen.Int[0, 4],
                Gen.Int[0, sample.Length],
                Gen.OneOf(Gen.Byte, Gen.Char["\n\r\t \"'[]{}=.#\\09-+@"].Select(letter => (byte)letter))
            )
            .Array[1, 4]
            .Select(edits => edits.Aggregate(sample, (bytes, edit) => Math.Min(edit.Item2, bytes.Length) is var at
                    && edit.Item1 is var kind
                        ? kind switch
                        {
                            0 => [.. bytes[..at], edit.Item3, .. bytes.Skip(at + 1)],
                            1 => [.. bytes[..at], edit.Item3, .. bytes[at..]],
                            2 => [.. bytes[..at], .. bytes.Skip(at + 1 + edit.Item3 % 8)],
                            3 => [.. bytes[..at], .. bytes.Skip(at).Take(edit.Item3), .. bytes[at..]],
                            _ => edit.Item3 % 4 == 0 ? bytes[..at] : bytes,
                        }
                        : bytes));

    public static Gen<byte[]> Mutations(string sample) => Mutations(Encoding.UTF8.GetBytes(sample));
}
