using GoShim.Core.Processes;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

public enum ToolchainKind
{
    Installed,
    Linked,
    System,
}

/// <summary>A Go that is on this machine.</summary>
/// <param name="Name">Its release's name, its link's name, or "system".</param>
/// <param name="Kind">Whether goshim installed it, the user linked it, or it was found on PATH.</param>
/// <param name="Root">Its GOROOT.</param>
/// <param name="Version">Null when the tree has no valid VERSION file.</param>
public sealed record Toolchain(string Name, ToolchainKind Kind, string Root, GoVersion? Version)
{
    public static string GoWithinRoot => Path.Join("bin", "go" + Platform.Current.ExecutableSuffix);

    /// <summary>Set only for a toolchain that goshim installed.</summary>
    public GoRelease? Release { get; init; }

    /// <summary>The path of its `go`. A system Go may be a script that is in no GOROOT.</summary>
    public string Go { get; init; } = Path.Join(Root, GoWithinRoot);

    /// <summary>True for an installed release of the Go project itself, and not of Microsoft.</summary>
    public bool IsOfficialRelease => Release is { IsMicrosoft: false };

    public string Bin => Path.GetDirectoryName(Go)!;

    /// <summary>The request that means this toolchain alone.</summary>
    public Request Request =>
        Release?.Request ?? (Kind == ToolchainKind.System ? new SystemRequest() : new LinkRequest(Name));

    /// <summary>False when either version is unknown.</summary>
    public bool IsOlderThan(GoVersion? other) => Version is not null && other is not null && Version < other;

    /// <summary>
    /// A call of this `go` that no setting of Go's affects. Even `go version` fails on a setting that was meant for
    /// another Go version.
    /// </summary>
    public Command WithoutUsersSettings(params string[] words)
    {
        var names = Environment.GetEnvironmentVariables().Keys.Cast<string>();
        var settings = names.Where(name => name.StartsWith("GO", StringComparison.OrdinalIgnoreCase));
        var removals = settings.Select(name => new VariableChange(name, null));
        return new(Go, words, [.. removals, new("GOTOOLCHAIN", "local"), new("GOENV", "off")]);
    }

    public string Program(string tool) => tool == "go" ? Go : Path.Join(Bin, tool + Platform.Current.ExecutableSuffix);

    /// <summary>Reads the first line of a tree's VERSION file.</summary>
    public static GoVersion? ReadVersion(byte[]? file) =>
        file is null ? null : GoVersion.FromToolchainName(TextFile.Decode(file).Text.Split('\n')[0].Trim());

    /// <summary>A comment in go.env is the documented sign of Microsoft's build.</summary>
    public static bool IsMicrosoftGoEnv(byte[]? file) => file.AsSpan().IndexOf("Microsoft"u8) >= 0;
}
