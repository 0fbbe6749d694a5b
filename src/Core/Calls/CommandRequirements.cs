using GoShim.Core.Versions;

namespace GoShim.Core.Calls;

/// <summary>The requirements that come from the command and the flags of a call.</summary>
internal static class CommandRequirements
{
    public static List<Requirement> Of(GoCommandLine line)
    {
        if (line.Command == "help")
            return [.. OfHelp(line.Operands)];
        List<Requirement> requirements = [.. OfCommand(line.Command), .. OfFlags(line)];
        if (line.IsDebuggerBuild())
            requirements.Add(new DebuggerRequirement());
        requirements.AddRange(
            line.Command switch
            {
                // Before 1.27, `go get` does not switch toolchains for a pattern such as ./..., and every Go version
                // needs a proxy's list of toolchains in order to switch.
                "get" => [new NewerGoRequirement("`go get`")],
                "fix" => OfFix(),
                "mod tidy" => OfTargetVersions(line),
                "env" when line.Has("w") || line.Has("u") => line.Operands.SelectMany(SettingRequirements.ToSave),
                _ => [],
            }
        );
        return requirements;
    }

    /// <summary>
    /// Go ignores a flag of GOFLAGS that only other commands have, and refuses one that none of its commands has.
    /// </summary>
    public static IEnumerable<Requirement> OfGoFlags(GoCommandLine goFlags)
    {
        if (goFlags.IsDebuggerBuild())
            yield return new DebuggerRequirement();
        foreach (var flag in goFlags.Flags.Where(flag => flag.History is not { IsUniversal: true }))
            yield return Requirement.For(flag.History, $"-{flag.Name} in GOFLAGS", RequirementScope.Environment);
    }

    private static IEnumerable<Requirement> OfCommand(string command)
    {
        var history = GoFeatures.HistoryOf(FeatureOf(command));
        if (command != "" && history is not { IsUniversal: true })
            yield return Requirement.For(history, $"`go {command}`", RequirementScope.Call);
    }

    private static Feature FeatureOf(string command) =>
        command.Split(' ', 2) is [var parent, var name]
            ? new(FeatureKind.Command, name, parent)
            : new(FeatureKind.Command, command);

    private static IEnumerable<Requirement> OfHelp(IReadOnlyList<string> words)
    {
        var subject = string.Join(' ', words);
        var history = GoFeatures.HistoryOf(FeatureOf(subject))
            ?? GoFeatures.HistoryOf(new(FeatureKind.HelpTopic, subject));
        if (subject != "" && history is not { IsUniversal: true })
            yield return Requirement.For(history, $"`go help {subject}`", RequirementScope.Environment);
    }

    private static IEnumerable<Requirement> OfFlags(GoCommandLine line)
    {
        // An older Go passes a new flag of `go test` on to the test, which may define it. That is no reason to download
        // a Go other than the default.
        var scope = line.Command == "test" ? RequirementScope.Environment : RequirementScope.Call;
        foreach (var flag in line.Flags)
        {
            if (flag.History is not { IsUniversal: true } && IsGosOwn(flag, line))
                yield return Requirement.For(flag.History, $"`go {line.Command} -{flag.Name}`", scope);
        }
    }

    private static bool IsGosOwn(GoFlag flag, GoCommandLine line)
    {
        if (line.Command == "" || flag.Name is "h" or "help")
            return false;
        // Another analysis tool brings flags of its own.
        if (line.Has("vettool") || line.Has("fixtool"))
            return flag.Name is "vettool" or "fixtool";
        // -artifacts=DIR is the test's own flag, since Go's takes only true or false.
        if (line.Command == "test" && flag.History is { TakesValue: false })
            return line.ValueOf(flag.Name)?.ToLowerInvariant() is null or "true" or "false" or "t" or "f" or "1" or "0";
        return true;
    }

    private static IEnumerable<Requirement> OfFix()
    {
        yield return new NewerGoRequirement("`go fix`");
        var modernising = GoFeatures.FirstWith(Feature.Modernising);
        yield return new MinimumGoRequirement("`go fix`", modernising, RequirementScope.Environment)
        {
            IsQuiet = true,
            SilentFailureWarning = new("it will not modernise the code"),
        };
    }

    /// <summary>Unlike `go get`, `go mod tidy` does not switch toolchains for the version in -go or -compat.</summary>
    private static IEnumerable<Requirement> OfTargetVersions(GoCommandLine line)
    {
        foreach (var flag in new[] { "go", "compat" })
        {
            if (GoVersion.TryParse(line.ValueOf(flag)) is { } target)
                yield return new MinimumGoRequirement($"-{flag}={target}", target, RequirementScope.Call);
        }
    }
}
