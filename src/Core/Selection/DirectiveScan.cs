using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// Scans a go.mod or go.work line by line. It collects the directives and godebug settings that not every Go version
/// can read, and the folders in the `use` directives of a go.work.
/// </summary>
internal struct DirectiveScan
{
    /// <summary>
    /// The limit on distinct directives and godebug settings, which is more than Go has. A file that exceeds the limit
    /// has unknown names, and one unknown name is enough to decide the selection.
    /// </summary>
    public const int MostNames = 200;

    private string? block;
    private HashSet<string>? seen;

    /// <summary>Null if there is none.</summary>
    public List<Requirement>? Requirements { get; private set; }

    /// <summary>Null if there is none.</summary>
    public List<string>? Uses { get; private set; }

    public void Read(ReadOnlySpan<char> line)
    {
        var comment = line.IndexOf("//");
        var code = comment < 0 ? line : line[..comment].TrimEnd();
        // Inside a block such as `require ( ... )`, a line starts with an argument, not a directive. A module that is
        // named "tool" must not be read as the `tool` directive.
        if (block is not null)
        {
            if (code.StartsWith(')'))
                block = null;
            else
                ReadSubject(block, code);
            return;
        }

        var endOfWord = code.IndexOfAny(' ', '\t', '(');
        if (endOfWord < 0)
            return;
        var directive = code[..endOfWord];
        if (!GoFeatures.IsOldDirective(directive) && IsWord(directive) && IsNew(directive))
            Add(
                Requirement.For(
                    FeatureKind.Directive,
                    $"{directive}",
                    $"the `{directive}` directive",
                    RequirementScope.Module
                )
            );
        if (code.EndsWith('('))
            block = directive.ToString();
        else
            ReadSubject(directive, code[endOfWord..]);
    }

    private static bool IsWord(ReadOnlySpan<char> text) =>
        text.Length is > 0 and < 40 && !text.ContainsAnyExceptInRange('a', 'z');

    private void ReadSubject(ReadOnlySpan<char> directive, ReadOnlySpan<char> subject)
    {
        var bare = subject.Trim().Trim("\"`");
        if (directive is "use" && !bare.IsEmpty && !bare.Contains('\0'))
            (Uses ??= []).Add(bare.ToString());
        if (directive is "godebug" && bare.Contains('=') && IsNew(bare))
            ReadGoDebug(bare.ToString());
    }

    private void ReadGoDebug(string setting)
    {
        var parts = setting.Split('=', 2);
        var cause = $"the godebug setting {Wording.Quote(setting)}";
        if (parts[0] != "default")
            Add(Requirement.For(FeatureKind.GoDebug, parts[0], cause, RequirementScope.Module));
        else if (GoVersion.FromToolchainName(parts[1]) is { } version)
            Add(new MinimumGoRequirement(cause, version, RequirementScope.Module));
    }

    private bool IsNew(ReadOnlySpan<char> name) => (seen ??= []).Count < MostNames && seen.Add(name.ToString());

    private void Add(Requirement requirement) => (Requirements ??= []).Add(requirement);
}
