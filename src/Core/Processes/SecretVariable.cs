using System.Runtime.InteropServices;
using GoShim.Core.Files;

namespace GoShim.Core.Processes;

/// <summary>Takes a variable out of reach of every program that goshim starts.</summary>
public static unsafe class SecretVariable
{
    /// <summary>
    /// On Unix, a child can read the environment that its parent started with, as in /proc/PID/environ. That is the
    /// memory which `getenv` points into, so the value is overwritten there.
    /// </summary>
    public static void Erase(string name)
    {
        Environment.SetEnvironmentVariable(name, null);
        if (OperatingSystem.IsWindows())
            return;
        var value = Libc.GetVariable(NativeText.Encode(name));
        if (value is null)
            return;
        _ = Libc.UnsetVariable(NativeText.Encode(name));
        NativeMemory.Clear(value, (nuint)MemoryMarshal.CreateReadOnlySpanFromNullTerminated(value).Length);
    }

    /// <summary>Sets a variable both for the programs that goshim starts, and for one that replaces it.</summary>
    public static void Set(string name, string value)
    {
        Environment.SetEnvironmentVariable(name, value);
        if (!OperatingSystem.IsWindows())
            _ = Libc.SetVariable(NativeText.Encode(name), NativeText.Encode(value), overwrite: 1);
    }
}
