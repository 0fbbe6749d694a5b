using System.Runtime.InteropServices;

namespace GoShim.Bench.EmptyLauncher;

/// <summary>
/// The least that a launcher can cost if it starts the .NET runtime: it execs its arguments, and does nothing else.
/// </summary>
internal static partial class Program
{
#if INSIDE_GOSHIM
    /// <summary>Runs before goshim's own Main, and never returns.</summary>
    [System.Runtime.CompilerServices.ModuleInitializer]
    internal static void BeforeMain() => Exec(Environment.GetCommandLineArgs()[1..]);
#else
    private static int Main(string[] words) => Exec(words);
#endif

    private static int Exec(string[] words) => execv(words[0], [.. words, null]);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int execv(string path, string?[] words);
}
