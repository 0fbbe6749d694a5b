using GoShim.Core.Files;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Formats;

public sealed record ModuleLine(string Value, int Number);

/// <summary>
/// The lines of a go.mod or go.work that affect the toolchain, found in the same way as by Go's own start-up scan.
/// </summary>
public sealed record ModuleFile(string Path, ModuleLine? Go, ModuleLine? Toolchain, ModuleLine? Module)
{
    public string Folder => System.IO.Path.GetDirectoryName(Path)!;

    /// <summary>True for `toolchain default`, which leaves the choice to whoever runs `go`.</summary>
    public bool LeavesToDefault => Toolchain?.Value == "default";

    /// <summary>
    /// Null when the line is absent or invalid. Go's scan ignores an invalid one, so that `go mod edit` can repair it.
    /// </summary>
    public GoVersion? GoVersion => Go is null ? null : GoVersion.TryParse(Go.Value);

    /// <summary>The requirements that come from the file's directives and godebug settings.</summary>
    public IEnumerable<Requirement> Requirements => DirectiveRequirements.Concat(GoDebugRequirements);

    /// <summary>These alone count for a member of a workspace, whose godebug settings Go ignores.</summary>
    public IReadOnlyList<Requirement> DirectiveRequirements { get; private init; } = [];

    /// <summary>True if the file requires golang.org/x/tools.</summary>
    public bool RequiresGoTools { get; private init; }

    public bool HasToolLines { get; private init; }

    private IReadOnlyList<Requirement> GoDebugRequirements { get; init; } = [];

    /// <summary>
    /// An encoding problem that hides the go line from Go's scan, and so from goshim's, such as "has a byte-order
    /// mark". Null if there is none.
    /// </summary>
    public string? Oddity { get; init; }

    /// <summary>The folders of a workspace's modules, as they are written.</summary>
    public IReadOnlyList<string> Uses { get; init; } = [];

    /// <summary>The go.mod of each of a workspace's modules, once each.</summary>
    internal HashSet<string> MemberPaths =>
        field ??= [.. Uses.Select(use => Paths.Clean(System.IO.Path.Combine(Folder, use, "go.mod")))];

    /// <summary>In bytes.</summary>
    internal int Size { get; private init; }

    /// <summary>A cache for <see cref="ModuleFinder.RequirementsOfMembers"/>, which fills it on first use.</summary>
    internal List<Requirement>? RequirementsOfMembers { get; set; }

    /// <summary>
    /// The oldest Go version that would not switch to another toolchain at start-up because of this file.
    /// </summary>
    public GoVersion? Demand
    {
        get
        {
            if (LeavesToDefault)
                return null;
            var named = GoVersion.FromToolchainName(Toolchain?.Value ?? "");
            return named?.CompareTo(GoVersion) > 0 ? named : GoVersion;
        }
    }

    // Not a parser, on purpose: Go's scan knows nothing of blocks, quotes or byte-order marks, and the two must agree.
    public static ModuleFile Scan(string path, ReadOnlySpan<byte> content)
    {
        ModuleLine? go = null,
            toolchain = null,
            module = null;
        var text = Encoding.UTF8.GetString(content).AsSpan();
        var number = 0;
        var directives = new DirectiveScan();
        foreach (var range in text.Split('\n'))
        {
            var line = text[range].Trim();
            number++;
            go ??= Match(line, "go", number);
            toolchain ??= Match(line, "toolchain", number);
            module ??= Match(line, "module", number);
            directives.Read(line);
        }
        return new(path, go, toolchain is { Value: "" } ? null : toolchain, module)
        {
            DirectiveRequirements = directives.DirectiveRequirements ?? (IReadOnlyList<Requirement>)[],
            GoDebugRequirements = directives.GoDebugRequirements ?? (IReadOnlyList<Requirement>)[],
            RequiresGoTools = directives.RequiresGoTools,
            HasToolLines = directives.HasToolLines,
            Size = content.Length,
            Oddity = go is null || go.Value.Contains('\r') ? OddityOf(content) : null,
            Uses = directives.Uses ?? (IReadOnlyList<string>)[],
        };
    }

    private static string? OddityOf(ReadOnlySpan<byte> content)
    {
        var file = TextFile.Decode(content);
        if (file.Text.Contains('\0'))
            return "has NUL bytes, as UTF-16 does";
        if (!file.Text.Split('\n').Any(line => Match(line.Trim(), "go", number: 0) is not null))
            return null;
        if (file.Encoding.CodePage != Encoding.UTF8.CodePage)
            return $"is in {file.Encoding.WebName.ToUpperInvariant()}";
        return content.Contains((byte)'\r') && !file.HasMark
            ? "has lines that end in a bare CR"
            : "has a byte-order mark";
    }

    private static ModuleLine? Match(ReadOnlySpan<char> line, string key, int number)
    {
        if (!line.StartsWith(key, StringComparison.Ordinal) || line[key.Length..] is not [' ' or '\t', .. var value])
            return null;
        var comment = value.IndexOf("//");
        var bare = comment < 0 ? value : value[..comment];
        return new(bare.Trim().ToString(), number);
    }
}
