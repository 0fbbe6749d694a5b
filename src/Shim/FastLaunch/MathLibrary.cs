using System.Runtime;
using System.Runtime.InteropServices;

namespace GoShim.Shim.FastLaunch;

/// <summary>
/// Loads glibc's libm on first use. Otherwise the dynamic loader would map it for every launch. The linker redirects
/// .NET's calls here (`--wrap`, in Shim.csproj). If a function is missing from this class, the only effect is that libm
/// is loaded at start-up again.
/// </summary>
internal static partial class MathLibrary
{
    private const string Name = "libm.so.6";

    [RuntimeExport("__wrap_ceil")]
    public static double Ceiling(double value) => ceil(value);

    [RuntimeExport("__wrap_cos")]
    public static double Cosine(double angle) => cos(angle);

    /// <summary>
    /// The runtime's native code refers to `log`, for sampling allocations. goshim is built without that tracing.
    /// </summary>
    [RuntimeExport("__wrap_log")]
    public static double Logarithm(double value) => log(value);

    [RuntimeExport("__wrap_modf")]
    public static unsafe double Fraction(double value, double* whole) => modf(value, whole);

    [RuntimeExport("__wrap_pow")]
    public static double Power(double value, double exponent) => pow(value, exponent);

    [RuntimeExport("__wrap_sin")]
    public static double Sine(double angle) => sin(angle);

    [LibraryImport(Name), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial double ceil(double value);

    [LibraryImport(Name), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial double cos(double angle);

    [LibraryImport(Name), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial double log(double value);

    [LibraryImport(Name), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static unsafe partial double modf(double value, double* whole);

    [LibraryImport(Name), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial double pow(double value, double exponent);

    [LibraryImport(Name), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial double sin(double angle);
}
