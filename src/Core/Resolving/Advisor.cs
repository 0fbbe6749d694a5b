using GoShim.Core.Configuration;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>What a release lacks.</summary>
/// <param name="NewerPatch">Null if none is known.</param>
/// <param name="Command">The command that replaces it with a newer release.</param>
public sealed record Advice(GoRelease Release, GoRelease? NewerPatch, bool IsUnsupported, string Command)
{
    public string Fact => IsUnsupported ? EndOfSupport : $"{NewerPatch} has fixes that {Release} lacks";

    private string EndOfSupport =>
        $"Go {Release.Version.Series} no longer gets security fixes"
        + (NewerPatch is null ? "" : $", and its last patch is {NewerPatch}");

    public override string ToString() => $"{Fact}; to update, run `{Command}`";
}

/// <summary>
/// Says whether a release has a newer patch or is out of support, from what goshim last learnt. It asks no source.
/// </summary>
public sealed class Advisor(KnownGoReleases known, ToolchainStore store, ProjectToolchains projects)
{
    public const string RaisePin = "goshim upgrade --pin";

    /// <summary>The command that writes a pin into this file.</summary>
    public static string PinIn(string file, string request) => $"goshim pin {request} --in {Wording.ShellWord(file)}";

    /// <summary>The command that pins a Go of at least this version. `stable` would leave Microsoft's build.</summary>
    public static string PinNewer(Choice choice, GoVersion least) => $"goshim pin {Newer(choice.Request, least)}";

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

    private static string ToRemove(GoRelease release) => $"goshim uninstall {release.Request}";

    private string ToLeaveSeries(GoRelease release, Choice? choice)
    {
        if (choice is null && Installed.Exists(other => new Support(known.Newest).Covers(other.Version)))
            return ToRemove(release);
        if (choice?.Request is ChannelRequest)
            return "goshim upgrade";
        return ToAskFor(Newer(release.Request, known.Newest[0].Version), choice);
    }

    private string ToTake(GoRelease patch, GoRelease release, Choice? choice)
    {
        if (choice is null)
            return store.Find(patch) is null ? "goshim upgrade" : ToRemove(release);
        if (choice is PinFileChoice { MiseLock: not null } && !choice.Request.Allows(patch))
            return PinFileChoice.MoveMiseLock;
        var project = projects.Of(choice);
        if (project is { CanBeRaised: true })
            return RaisePin;
        var isLockAhead = project?.Lock.Release == release && !choice.Request.Allows(release);
        var movesByItself = isLockAhead || choice.Request.Allows(patch);
        return movesByItself ? "goshim upgrade" : ToAskFor($"{patch.Request}", choice);
    }

    private static string ToAskFor(string request, Choice? choice) =>
        choice switch
        {
            null => $"goshim install {request}",
            FileChoice or DependencyChoice => $"goshim pin {request}",
            { Reason.Step: SelectionStep.Default } => $"goshim default {request}",
            _ => $"go +{request}",
        };
}
