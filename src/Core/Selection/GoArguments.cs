using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

public enum CallKind
{
    Other,

    /// <summary>generate, run, test and tool, which start programs that may call `go` again.</summary>
    RunsPrograms,

    /// <summary>get, mod and work, which switch toolchains when they meet a newer requirement.</summary>
    ChangesRequirements,

    /// <summary>Not a call of `go`, but a tool or a task's command, which may run any `go` command.</summary>
    OtherProgram,

    /// <summary>`go1.N.P download`, which golang.org/dl's commands need before they run.</summary>
    Download,
}

/// <summary>
/// What a call builds. This decides whether a Go that is too old would silently produce a wrong result.
/// </summary>
public enum CallProduct
{
    Nothing,
    Programs,

    /// <summary>Programs that the system's linker links.</summary>
    ExternallyLinkedPrograms,
}

/// <summary>
/// The facts in the arguments of `go` that affect which toolchain runs. The arguments are only read, never changed.
/// </summary>
public sealed record GoArguments
{
    public static GoArguments None => new();

    public static GoArguments OfOtherProgram => new() { Kind = CallKind.OtherProgram };

    /// <summary>
    /// For a lock file or a release build, which must give the same result whatever the user's Go settings are.
    /// </summary>
    public static GoArguments ByFilesAlone => new() { IgnoresEnvironment = true };

    public static GoArguments OfReleaseBuild => ByFilesAlone with { IgnoresGoWork = true };

    /// <summary>The REQUEST of a first argument +REQUEST, which the real program does not see.</summary>
    public string? Request { get; private init; }

    /// <summary>The release whose own command, such as go1.22.12, was called in place of `go`.</summary>
    public GoRelease? Command { get; private init; }

    /// <summary>The folder that -C names.</summary>
    public string? Folder { get; private init; }

    public CallKind Kind { get; private init; }

    /// <summary>The operand of `go install pkg@version` and `go run pkg@version`.</summary>
    public string? RemotePackage { get; private init; }

    public bool BuildsRemotePackage => RemotePackage is not null;

    /// <summary>The file that -modfile names.</summary>
    public string? ModFile { get; private init; }

    /// <summary>True for a `go mod` or `go work` that may download modules.</summary>
    public bool FetchesModules { get; private init; }

    /// <summary>True for `go mod init` and `go work init`.</summary>
    public bool CreatesModuleFile { get; private init; }

    public bool IgnoresEnvironment { get; private init; }

    /// <summary>True if the nearest go.work counts, whatever GOWORK says.</summary>
    public bool IgnoresGoWork { get; private init; }

    /// <summary>What the call builds. This affects only warnings, never which toolchain runs.</summary>
    public CallProduct Product { get; init; }

    /// <summary>True for a `go env` that reads or writes GOTOOLCHAIN by name.</summary>
    public bool NamesGoToolchain { get; private init; }

    /// <summary>True for `go env -w` and `go env -u`.</summary>
    public bool WritesSettings { get; private init; }

    /// <summary>True for the forms of `go env` with GOTOOLCHAIN on which Go itself never switches.</summary>
    public bool NeverSwitches { get; private init; }

    /// <summary>
    /// True for a call that can fix a go.mod or go.work, or that does not need the toolchain which the file asks for.
    /// </summary>
    public bool WorksWithoutModule { get; private init; }

    /// <summary>The requirements that come from the command-line arguments alone.</summary>
    public Requirement[] Requirements { get; private init; } = [];

    public bool WritesGoToolchain => NamesGoToolchain && WritesSettings;

    /// <summary>Returns the same call with `+REQUEST` as its first argument.</summary>
    public GoArguments Asking(Request request) => this with { Request = $"{request}" };

    /// <summary>
    /// Reads the command line of any program. A `go` command with no +REQUEST and no -C gets the same toolchain as it
    /// would get in a shell.
    /// </summary>
    public static GoArguments OfCommand(IReadOnlyList<string> words)
    {
        if (words is not ["go", ..])
            return OfOtherProgram;
        var arguments = Parse("go", [.. words.Skip(1)]);
        var staysHere = arguments is { Request: null, Folder: null };
        return staysHere ? arguments : None;
    }

    /// <param name="tool">go, gofmt, or the name of a release.</param>
    public static GoArguments Parse(string tool, ReadOnlySpan<string> arguments)
    {
        var command = tool is "go" or "gofmt" ? null : GoRelease.FromName(tool);
        var request = command is null && arguments is [['+', .. var text], ..] ? text : null;
        if (tool == "gofmt")
            return new() { Request = request };

        List<string> words = [.. arguments[(request is null ? 0 : 1)..]];
        var folder = TakeFolder(words);
        var kind = command is not null && words is ["download"] ? CallKind.Download : KindOf(words.FirstOrDefault());
        var isEnv = words is ["env", ..];
        var namesGoToolchain = isEnv && words.Exists(IsAboutGoToolchain);
        var writesSettings = isEnv && words.Exists(word => word is "-w" or "-u" or "--w" or "--u");
        var operand = words is ["install" or "run", ..] ? words.ElementAtOrDefault(GoFlags.FirstOperand(words)) : null;
        var buildsRemotePackage = IsRemotePackage(operand);
        var ownWords = GoFlags.OwnWords(words);
        return new()
        {
            Request = request,
            Command = command,
            Folder = folder,
            Kind = kind,
            RemotePackage = buildsRemotePackage ? operand : null,
            ModFile = GoFlags.ValueOf("modfile", ownWords),
            FetchesModules = words is ["get", ..] or ["mod" or "work", not ("edit" or "init"), ..],
            CreatesModuleFile = words is ["mod" or "work", "init", ..],
            Product = ProductOf(ownWords),
            NamesGoToolchain = namesGoToolchain,
            WritesSettings = writesSettings,
            NeverSwitches = namesGoToolchain && words is [_, GoToolchainSetting.Variable] or [_, "-w", _],
            WorksWithoutModule =
                buildsRemotePackage
                || writesSettings
                || (isEnv && OnlyLocates(words))
                || ModuleCommands.CanFixModule(words),
            Requirements = RequirementsOf(ownWords, kind, writesSettings),
        };
    }

    private static CallKind KindOf(string? command) =>
        command switch
        {
            "generate" or "run" or "test" or "tool" => CallKind.RunsPrograms,
            "get" or "mod" or "work" => CallKind.ChangesRequirements,
            _ => CallKind.Other,
        };

    private static CallProduct ProductOf(List<string> words)
    {
        if (words is not ["build" or "install" or "run" or "test", ..])
            return CallProduct.Nothing;
        return GoFlags.LinkExternally(words) ? CallProduct.ExternallyLinkedPrograms : CallProduct.Programs;
    }

    private static Requirement[] RequirementsOf(List<string> words, CallKind kind, bool writesSettings)
    {
        List<Requirement> requirements = [];
        if (kind == CallKind.ChangesRequirements)
            requirements.AddRange(ModuleCommands.RequirementsOf(words));
        if (writesSettings)
            requirements.AddRange(words.SelectMany(SettingRequirements.ToSave));
        if (GoFlags.AreDebuggers(words))
            requirements.Add(new DebuggerRequirement());
        if (words is ["fix", ..])
        {
            var modernising = GoFeatures.FirstWith(GoFeatures.Modernising);
            var warning = new SilentFailureWarning("it will not modernise the code");
            requirements.Add(new NewerGoRequirement("`go fix`"));
            requirements.Add(
                new MinimumGoRequirement("`go fix`", modernising, RequirementScope.Environment)
                {
                    IsQuiet = true,
                    SilentFailureWarning = warning,
                }
            );
        }
        // Calls with no requirements share one empty array, so that their records compare as equal.
        return requirements.Count == 0 ? [] : [.. requirements];
    }

    /// <summary>
    /// True for `go env GOMOD`, `go env GOWORK` and `go env GOTOOLCHAIN`. The real `go` answers these without the
    /// toolchain that the module asks for.
    /// </summary>
    private static bool OnlyLocates(List<string> words) =>
        words is [_, "GOMOD" or "GOWORK" or GoToolchainSetting.Variable];

    private static bool IsAboutGoToolchain(string word) => word.Split('=')[0] == GoToolchainSetting.Variable;

    private static bool IsRemotePackage(string? operand)
    {
        if (operand is null || !operand.Contains('@'))
            return false;
        var isPath = operand[0] is '.' or '/' || Path.IsPathRooted(operand);
        return !isPath && !operand.EndsWith(".go", StringComparison.Ordinal);
    }

    /// <summary>
    /// Removes -C and its value from the arguments, and returns the folder. -C counts only as the first flag, as in
    /// `go -C dir build` or `go mod tidy -C dir`.
    /// </summary>
    private static string? TakeFolder(List<string> words)
    {
        var at = 0;
        if (words is [[not '-', ..], ..])
            at = words is ["mod" or "work", [not '-', ..], ..] ? 2 : 1;
        if (at >= words.Count)
            return null;
        var (folder, length) = words[at].Split('=', 2) switch
        {
            ["-C" or "--C", var value] => (value, 1),
            ["-C" or "--C"] when at + 1 < words.Count => (words[at + 1], 2),
            _ => (null, 0),
        };
        words.RemoveRange(at, length);
        return folder is "" ? null : folder;
    }
}
