using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// Finds, line by line, what a go.mod or go.work has that not every Go can read, and the folders that a go.work uses.
/// </summary>
internal struct DirectiveScan
{
    /// <summary>
    /// More than there are names. A file with still more has unknown ones, and one of those is enough.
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
        // Within a block a line begins with its subject, and a module may be called "tool".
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
