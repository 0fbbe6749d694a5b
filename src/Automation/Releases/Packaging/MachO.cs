using System.Buffers.Binary;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>Reads the header of a 64-bit program for macOS.</summary>
internal static class MachO
{
    private const uint Magic = 0xFEEDFACF,
        BuildVersion = 0x32;
    private const int HeaderLength = 32,
        CommandsLengthAt = 20,
        OldestSystemAt = 12;

    /// <returns>The major version of the oldest macOS that the program supports; null if the header has none.</returns>
    public static int? OldestSystem(byte[] program)
    {
        uint At(long offset) =>
            offset + 4 <= program.Length ? BinaryPrimitives.ReadUInt32LittleEndian(program.AsSpan((int)offset)) : 0;

        if (At(0) != Magic)
            return null;
        var end = HeaderLength + (long)At(CommandsLengthAt);
        for (long command = HeaderLength; command < end && At(command + 4) > 0; command += At(command + 4))
        {
            if (At(command) == BuildVersion)
                return (int)(At(command + OldestSystemAt) >> 16);
        }
        return null;
    }
}
