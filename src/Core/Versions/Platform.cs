using System.Runtime.InteropServices;

namespace GoShim.Core.Versions;

/// <summary>A GOOS and a GOARCH.</summary>
public sealed record Platform(string OS, string Arch)
{
    /// <summary>
    /// The hardware's platform. OSArchitecture reports the real processor even under Rosetta or Windows' emulation.
    /// </summary>
    public static Platform Current => field ??= new(CurrentOS(), CurrentArch());

    public string ExecutableSuffix => OS == "windows" ? ".exe" : "";

    /// <summary>The first series that go.dev has for this platform with a checksum to verify.</summary>
    public Series FirstSeries => new("1", FirstMinor);

    /// <summary>The architecture as go.dev spells it in its files' names.</summary>
    public string PublishedArch => this is { OS: "linux", Arch: "arm" } ? "armv6l" : Arch;

    /// <summary>As `go tool dist list` spells it.</summary>
    public string Target => $"{OS}/{Arch}";

    private string FirstMinor =>
        (OS, Arch) switch
        {
            ("darwin", "arm64") => "16",
            ("windows", "arm64") => "17",
            ("linux", "arm64") => "8",
            ("linux", "s390x") => "7",
            ("linux", "arm" or "ppc64le") => "6",
            ("linux" or "windows" or "darwin" or "freebsd", "amd64" or "386") => "5",
            _ => "21",
        };

    /// <summary>Reads "linux-amd64" or "linux/amd64".</summary>
    public static Platform? TryParse(string text)
    {
        if (text.Split('-', '/') is not [var os, var arch] || !IsWord(os) || !IsWord(arch))
            return null;
        return new(os, arch == "armv6l" ? "arm" : arch);
    }

    /// <summary>
    /// The platform whose archive to run here: amd64 under emulation, where the release has no arm64 build.
    /// </summary>
    public Platform For(GoVersion version)
    {
        var canEmulate = this is { OS: "darwin" or "windows", Arch: "arm64" };
        return canEmulate && version < FirstSeries.Floor ? this with { Arch = "amd64" } : this;
    }

    /// <summary>The archive's file name on go.dev, for use when no release index is available.</summary>
    public string ArchiveName(GoVersion version)
    {
        var ending = OS == "windows" ? ".zip" : ".tar.gz";
        return $"{version.Name}.{OS}-{PublishedArch}{ending}";
    }

    public override string ToString() => $"{OS}-{Arch}";

    private static bool IsWord(string text) =>
        text != "" && text.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter));

    private static string CurrentOS()
    {
        if (OperatingSystem.IsWindows())
            return "windows";
        if (OperatingSystem.IsMacOS())
            return "darwin";
        return OperatingSystem.IsFreeBSD() ? "freebsd" : "linux";
    }

    private static string CurrentArch() =>
        RuntimeInformation.OSArchitecture switch
        {
            Architecture.X64 => "amd64",
            Architecture.X86 => "386",
            Architecture.Arm64 => "arm64",
            Architecture.Arm or Architecture.Armv6 => "arm",
            Architecture.LoongArch64 => "loong64",
            var other => other.ToString().ToLowerInvariant(),
        };
}
