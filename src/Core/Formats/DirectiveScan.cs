using GoShim.Core.Versions;

namespace GoShim.Core.Formats;

/// <summary>
/// Scans a go.mod or go.work line by line. It collects the directives and godebug settings that not every Go version
/// can read, the folders in the `use` directives of a go.work, and the signs of a module of tools.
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
    public List<Requirement>? DirectiveRequirements { get; private set; }

    /// <summary>Null if there is none.</summary>
    public List<Requirement>? GoDebugRequirements { get; private set; }

    public bool RequiresGoTools { get; private set; }

    public bool HasToolLines { get; private set; }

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
        if (!GoFeatures.IsOriginalDirective(directive) && IsWord(directive) && IsNew(directive))
            ReadNewerDirective(directive.ToString());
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
            (GoDebugRequirements ??= []).AddRange(RequirementsOfGoDebug(bare.ToString()));
        RequiresGoTools |= directive is "require" && IsGoTools(bare);
        HasToolLines |= directive is "tool" && !bare.IsEmpty;
    }

    private void ReadNewerDirective(string name)
    {
        var directive = new Feature(FeatureKind.Directive, name);
        (DirectiveRequirements ??= []).Add(
            Requirement.For(directive, $"the `{name}` directive", RequirementScope.Module)
        );
    }

    /// <summary>
    /// True for golang.org/x/tools, with which nearly every analyzer loads Go code, and the modules below it.
    /// </summary>
    private static bool IsGoTools(ReadOnlySpan<char> requirement)
    {
        const string Module = "golang.org/x/tools";
        return requirement.StartsWith(Module) && requirement[Module.Length..] is [' ' or '\t' or '/' or '"', ..];
    }

    /// <summary>The same rule as CheckGodebug, in Go's modload/init.go.</summary>
    private static Requirement[] RequirementsOfGoDebug(string setting)
    {
        var parts = setting.Split('=', 2);
        var (key, value) = (parts[0], parts[1]);
        var cause = $"the godebug setting {Wording.Quote(setting)}";
        if (key == "default")
        {
            var version = GoVersion.FromToolchainName(value);
            return version is null ? [] : [new MinimumGoRequirement(cause, version, RequirementScope.Module)];
        }

        var requirement = Requirement.For(new Feature(FeatureKind.GoDebug, key), cause, RequirementScope.Module);
        if (requirement.DroppedIn is not { } removal || FirstToAcceptRemoved(key, value) is not { } acceptance)
            return [requirement];
        var lasting = requirement with { DroppedIn = null };
        return acceptance > removal ? [lasting, new GapRequirement(cause, removal, acceptance)] : [lasting];
    }

    /// <returns>Null if the value asks for the old behaviour, which went with the key.</returns>
    private static GoVersion? FirstToAcceptRemoved(string key, string value)
    {
        var isOld = GoFeatures.HistoryOf(new(FeatureKind.OldGoDebugValue, value, key)) is not null;
        return isOld ? null : GoFeatures.HistoryOf(new(FeatureKind.RemovedGoDebug, key))?.Arrivals[0];
    }

    private bool IsNew(ReadOnlySpan<char> name) => (seen ??= []).Count < MostNames && seen.Add(name.ToString());
}
