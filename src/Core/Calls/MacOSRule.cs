using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Calls;

/// <summary>
/// From macOS 26 on, dyld refuses a program that has no LC_UUID, if the program was built for a recent SDK. Go's linker
/// takes the SDK's version from the C compiler's output, so only a build with cgo is at risk.
/// </summary>
public static class MacOSRule
{
    /// <summary>macOS 26 reports its version as 16 to a program that was linked for an earlier macOS.</summary>
    private const int MacOS26 = 16;

    /// <returns>Null before macOS 26.</returns>
    public static MinimumGoRequirement? RequirementOn(Version system, GoEnvironment go, GoArguments arguments)
    {
        if (system.Major < MacOS26)
            return null;
        return new("macOS 26", GoFeatures.FirstWith(Feature.UuidByDefault), RequirementScope.Environment)
        {
            IsQuiet = true,
            SilentFailureWarning = IsAtRisk(go, arguments) ? Warning() : null,
        };
    }

    private static bool IsAtRisk(GoEnvironment go, GoArguments arguments)
    {
        if (!arguments.LinksPrograms || go["CGO_ENABLED"] is { Text: "0" } || go["GOOS"] is { Text: not "darwin" })
            return false;
        var linkerFlags = arguments.LinkerFlags?.Value ?? GoCommandLine.OfGoFlags(go.Flags).ValueOf("ldflags") ?? "";
        return !linkerFlags.Split(' ', '=').Any(word => word is "external" or "-B");
    }

    private static SilentFailureWarning Warning()
    {
        var firstPatches = GoFeatures.HistoryOf(Feature.UuidOnRequest)!.Arrivals;
        return new(
            "dyld may stop a program that uses cgo, for a missing LC_UUID",
            $"add -ldflags=-B=gobuildid, which works from Go {string.Join(" and ", firstPatches)} on; "
                + "with an older Go, add -ldflags=-linkmode=external or set CGO_ENABLED=0"
        );
    }
}
