using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Calls;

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

    /// <summary>For the Go that a module's own repository gives it, wherever that repository is cloned.</summary>
    public static GoArguments ByOwnProject => ByFilesAlone with { IgnoresUnrelatedWorkspace = true };

    public static GoArguments OfReleaseBuild => ByFilesAlone with { IsForRelease = true };

    /// <summary>Like <see cref="ByOwnProject"/>, for what a commit selects whatever GOWORK and `go-line` say.</summary>
    public static GoArguments ByCommit => ByOwnProject with { IsForRelease = true };

    /// <summary>The REQUEST of a first argument +REQUEST, which the real program does not see.</summary>
    public string? Request { get; private init; }

    /// <summary>The release whose own command, such as go1.22.12, was called in place of `go`.</summary>
    public GoRelease? Command { get; private init; }

    /// <summary>The folder that -C names.</summary>
    public string? Folder { get; private init; }

    public CallKind Kind { get; private init; }

    public RemotePackage? RemotePackage { get; private init; }

    public bool BuildsRemotePackage => RemotePackage is not null;

    /// <summary>The file that -modfile names.</summary>
    public string? ModFile { get; private init; }

    /// <summary>True for a `go mod` or `go work` that may download modules.</summary>
    public bool FetchesModules { get; private init; }

    /// <summary>True for `go get` and `go mod tidy`, which may come upon a module that needs a newer Go.</summary>
    public bool AddsRequirements { get; private init; }

    /// <summary>True for `go generate`, unless -n has it only print the commands.</summary>
    public bool RunsGenerators { get; private init; }

    /// <summary>True for `go mod init` and `go work init`.</summary>
    public bool CreatesModuleFile { get; private init; }

    public bool IgnoresEnvironment { get; private init; }

    /// <summary>
    /// True for a release build or a check of a commit, which neither GOWORK nor `go-line = minimum` affects.
    /// </summary>
    public bool IsForRelease { get; private init; }

    /// <summary>See <see cref="ModuleFinder.FindIgnoringUnrelatedWorkspace"/>.</summary>
    public bool IgnoresUnrelatedWorkspace { get; private init; }

    /// <summary>True if the call links programs. This affects only warnings, never which toolchain runs.</summary>
    public bool LinksPrograms { get; init; }

    /// <summary>
    /// The value of -ldflags. It often differs from build to build, and matters only on macOS, which has no fast
    /// launch. So it is read on demand, and does not count for <see cref="DependsOnDetails"/>.
    /// </summary>
    public Lazy<string?>? LinkerFlags { get; private init; }

    /// <summary>
    /// True if the call builds programs from the working folder's module or its dependencies. Tests do not count.
    /// </summary>
    public bool BuildsProgramsOfModule { get; private init; }

    /// <summary>
    /// False if these facts hold for every call with the same outline, as <see cref="GoCommandLine"/> defines it.
    /// </summary>
    public bool DependsOnDetails { get; private init; }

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

    /// <summary>
    /// True for `go env GOMOD`, `go env GOWORK` and `go env GOTOOLCHAIN`. The real `go` answers these without the
    /// toolchain that the module asks for.
    /// </summary>
    public bool OnlyLocates { get; private init; }

    /// <summary>The requirements that come from the command-line arguments alone.</summary>
    public IReadOnlyList<Requirement> Requirements { get; private init; } = [];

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

        var line = GoCommandLine.Parse(arguments[(request is null ? 0 : 1)..]);
        var isDownload = command is not null && line is { Command: "download", Operands: [] };
        var remotePackage = line.Command is "install" or "run" ? RemotePackage.TryParse(line.VersionedOperand) : null;
        var writesSettings = line.Command == "env" && (line.Has("w") || line.Has("u"));
        var namesGoToolchain = line.Command == "env" && line.Operands.Any(IsAboutGoToolchain);
        var onlyLocates =
            line is { Command: "env", Operands: ["GOMOD" or "GOWORK" or GoToolchainSetting.Variable] }
            && !line.Flags.Any();
        var parsed = new GoArguments
        {
            Request = request,
            Command = command,
            Folder = line.Folder,
            Kind = isDownload ? CallKind.Download : KindOf(line.Command),
            RemotePackage = remotePackage,
            ModFile = line.ValueOf("modfile"),
            FetchesModules = line.Command.Split(' ') is ["get"] or ["mod" or "work", not ("edit" or "init")],
            AddsRequirements = line.Command is "get" or "mod tidy",
            RunsGenerators = line.Command == "generate" && !line.Has("n"),
            CreatesModuleFile = line.Command is "mod init" or "work init",
            LinksPrograms = line.Command is "build" or "install" or "run" or "test",
            LinkerFlags = new(() => line.ValueOf("ldflags")),
            BuildsProgramsOfModule =
                remotePackage is null && line.Command is "build" or "install" or "run" or "tool" or "generate",
            NamesGoToolchain = namesGoToolchain,
            WritesSettings = writesSettings,
            NeverSwitches = namesGoToolchain && line.Operands is [_] && HasNoFlagBut("w", line),
            WorksWithoutModule = remotePackage is not null || writesSettings || onlyLocates || CanFixModule(line),
            OnlyLocates = onlyLocates,
            Requirements = isDownload ? [] : CommandRequirements.Of(line),
        };
        return parsed with { DependsOnDetails = line.WasReadInDetail };
    }

    /// <summary>
    /// For the trace: the command, the names of Go's own flags, and the values that selection reads. Any other word may
    /// be a password.
    /// </summary>
    public static IEnumerable<string> WordsRead(string tool, string[] arguments)
    {
        var parsed = Parse(tool, arguments);
        var line = GoCommandLine.Parse(tool == "gofmt" ? [] : arguments.AsSpan(parsed.Request is null ? 0 : 1));
        string?[] words =
        [
            parsed.Request is null ? null : $"+{parsed.Request}",
            line.Command == "" ? null : line.Command,
            parsed.Folder is null ? null : $"-C={parsed.Folder}",
            .. line.Flags.Select(flag => flag.Name == "modfile" ? $"-modfile={parsed.ModFile}" : $"-{flag.Name}"),
            parsed.RemotePackage?.ToString(),
        ];
        return words.OfType<string>();
    }

    private static CallKind KindOf(string command) =>
        command.Split(' ')[0] switch
        {
            "generate" or "run" or "test" or "tool" => CallKind.RunsPrograms,
            "get" or "mod" or "work" => CallKind.ChangesRequirements,
            _ => CallKind.Other,
        };

    /// <summary>True if the command can change a go or toolchain line, or creates a new go.mod or go.work.</summary>
    private static bool CanFixModule(GoCommandLine line) =>
        line.Command switch
        {
            "mod edit" or "mod init" or "work edit" or "work init" => true,
            "mod tidy" => line.ValueOf("go") is not null,
            "get" => line.Operands.Any(word => word.Split('@') is ["go" or "toolchain", _]),
            _ => false,
        };

    private static bool HasNoFlagBut(string name, GoCommandLine line) => line.Flags.All(flag => flag.Name == name);

    private static bool IsAboutGoToolchain(string word) => word.Split('=')[0] == GoToolchainSetting.Variable;
}
