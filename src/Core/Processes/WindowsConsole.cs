using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace GoShim.Core.Processes;

/// <summary>
/// Turns on ANSI escape codes for the console of stderr, until disposed. The classic Windows console has them off by
/// default.
/// </summary>
[SupportedOSPlatform("windows")]
public sealed partial class WindowsConsole : IDisposable
{
    private const string Kernel = "kernel32.dll";
    private const int Stderr = -12;
    private const uint FollowsEscapes = 4;
    private readonly uint earlierMode;

    private WindowsConsole(uint earlierMode) => this.earlierMode = earlierMode;

    /// <returns>Null if escape codes cannot be turned on.</returns>
    public static WindowsConsole? WithEscapes()
    {
        var handle = GetStdHandle(Stderr);
        var isOn = GetConsoleMode(handle, out var mode) != 0 && SetConsoleMode(handle, mode | FollowsEscapes) != 0;
        return isOn ? new(mode) : null;
    }

    public void Dispose() => _ = SetConsoleMode(GetStdHandle(Stderr), earlierMode);

    [LibraryImport(Kernel)]
    private static partial nint GetStdHandle(int which);

    [LibraryImport(Kernel)]
    private static partial int GetConsoleMode(nint handle, out uint mode);

    [LibraryImport(Kernel)]
    private static partial int SetConsoleMode(nint handle, uint mode);
}
