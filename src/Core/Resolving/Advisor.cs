using GoShim.Core.Configuration;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>What a release lacks.</summary>
/// <param name="NewerPatch">Null if none is known.</param>
public sealed record Advice(GoRelease Release, GoRelease? NewerPatch, bool IsUnsupported, Remedy Remedy)
{
    public string? Command => Remedy.Command;

    public string Fact => IsUnsupported ? EndOfSupport : $"{NewerPatch} has fixes that {Release} lacks";

    private string EndOfSupport =>
        $"Go {Release.Version.Series} no longer gets security fixes"
        + (NewerPatch is null ? "" : $", and its last patch is {NewerPatch}");

    public override string ToString() => $"{Fact}; {Remedy.Text}";
}

/// <summary>What to do about an outdated release.</summary>
/// <param name="Command">The command that replaces it with a newer release; null if no command does.</param>
public sealed record Remedy(string Text, string? Command = null)
{
    internal static Remedy Run(string command, string purpose = "to update") =>
        new($"{purpose}, run `{command}`", command);
}

/// <summary>
/// Says whether a release has a newer patch or is out of support, from what goshim last learnt. It asks no source.
/// </summary>
public sealed class Advisor(KnownGoReleases known, ToolchainStore store, ProjectToolchains projects)
{
    public const string RaisePin = "goshim upgrade --pin";
    private const string Upgrade = "goshim upgrade";

    /// <summary>The command that writes a pin into this file.</summary>
    public static string PinIn(string file, string request) => $"goshim pin {request} --in {Wording.ShellWord(file)}";

    /// <summary>The command that pins a Go of at least this version. `stable` would leave Microsoft's build.</summary>
    public static string PinNewer(Choice choice, GoVersion least) => Pin(choice, Newer(choice.Request, least));

    /// <summary>The command that lets a call run under a pin which is too old for it.</summary>
    /// <param name="pinned">What the pin gives.</param>
    public static string ToMeet(MinimumGoRequirement unmet, GoCall call, Choice pin, GoVersion pinned)
    {
        // `go work init` writes the Go of the day. That file is often one person's, and the pin is the team's.
        var isOfWorkspace = unmet.Since == call.ModuleIfReadable?.GoVersion;
        if (!isOfWorkspace || call.HighestGoLineOfMembers is not { } needed || needed > pinned)
            return PinNewer(pin, unmet.Since);
        return $"go work edit -go={(needed.Series == pinned.Series ? needed : pinned.Series)}";
    }

    /// <summary>
    /// The pin goes where the project has its Go today, so that other programs still agree with goshim.
    /// </summary>
    public static string Pin(Choice choice, string request)
    {
        var isShared =
            choice.Declaration is
            {
                Kind: DeclarationKind.ToolchainLine or DeclarationKind.OtherManagersPin,
                Place.Step: not SelectionStep.OuterPinFile
            };
        return isShared && choice.Request is not MicrosoftRequest
            ? PinIn(choice.Declaration!.File, request)
            : $"goshim pin {request}";
    }

    private static string Newer(Request request, GoVersion least) =>
        request is MicrosoftRequest ? $"{new MicrosoftRequest(new SeriesRequest(least.Series))}" : "stable";

    private List<GoRelease> Releases => [.. known.Newest, .. Installed];

    private List<GoRelease> Installed =>
        field ??= [
            .. store.Folders().Where(release => !release.IsMicrosoft).DistinctBy(release => release.Version.Series),
        ];

    /// <returns>Null if nothing is known against it, as for the others.</returns>
    public Advice? On(Resolution? resolution) => resolution is null ? null : On(resolution.Release, resolution.Choice);

    /// <param name="choice">What asks for it; null if it is merely installed.</param>
    public Advice? On(GoRelease? release, Choice? choice)
    {
        if (release is null)
            return null;
        var version = release.Version;
        var patches = release.IsMicrosoft
            ? []
            : Releases.FindAll(other => other.Version.Series == version.Series && !other.Version.IsPrerelease);
        var newer = patches.Where(other => other.Version > version).MaxBy(other => other.Version);
        if (!new Support(known.Newest).Covers(version))
            return new(release, newer, IsUnsupported: true, ToLeaveSeries(release, choice));
        return newer is null ? null : new(release, newer, IsUnsupported: false, ToTake(newer, release, choice));
    }

    /// <summary>
    /// Only a launch in each project can tell whether one still selects it, and `gc` goes by the launches.
    /// </summary>
    private static Remedy ToRemove => new("`goshim gc` removes it once no project uses it");

    private Remedy ToLeaveSeries(GoRelease release, Choice? choice)
    {
        if (choice is null && Installed.Exists(other => new Support(known.Newest).Covers(other.Version)))
            return ToRemove;
        if (choice?.Request is ChannelRequest)
            return Remedy.Run(Upgrade);
        return ToAskFor(Newer(release.Request, known.Newest[0].Version), choice);
    }

    private Remedy ToTake(GoRelease patch, GoRelease release, Choice? choice)
    {
        if (choice is null)
            return store.Find(patch) is null ? Remedy.Run(Upgrade) : ToRemove;
        if (choice is PinFileChoice { MiseLock: not null } && !choice.Request.Allows(patch))
            return Remedy.Run(PinFileChoice.MoveMiseLock);
        var project = projects.Of(choice);
        if (project is { CanBeRaised: true })
            return Remedy.Run(RaisePin);
        var isLockAhead = project?.Lock.Release == release && !choice.Request.Allows(release);
        var movesByItself = isLockAhead || choice.Request.Allows(patch);
        return movesByItself ? Remedy.Run(Upgrade) : ToAskFor($"{patch.Request}", choice);
    }

    private static Remedy ToAskFor(string request, Choice? choice) =>
        choice switch
        {
            null => Remedy.Run($"goshim install {request}"),
            GoLineChoice => Remedy.Run(Pin(choice, request), "to build with a newer Go and keep the `go` line"),
            FileChoice or DependencyChoice => Remedy.Run(Pin(choice, request)),
            { Reason.Step: SelectionStep.Default } => Remedy.Run($"goshim default {request}"),
            _ => new($"{choice.Reason} selects it, so change that"),
        };
}
