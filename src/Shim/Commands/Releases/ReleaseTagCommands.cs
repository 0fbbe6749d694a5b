using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Releases;

/// <summary>The release commands that need only the git history.</summary>
internal static class ReleaseTagCommands
{
    private static readonly Flag Version = new(
        "version",
        "The version (default: the tag on HEAD, or else the unreleased commits)",
        "X.Y.Z"
    );

    public static CommandSpec Bump =>
        new(
            "release bump",
            "major|minor|patch",
            "Create the git tag of the next version, without pushing it",
            "release bump minor",
            RunBump
        )
        {
            Flags = [Flag.DryRun, Flag.Json],
        };

    public static CommandSpec Notes =>
        new(
            "release notes",
            "",
            "Print a version's section of CHANGELOG.md, or else its commits",
            "release notes",
            RunNotes
        )
        {
            Flags = [Version, Flag.Json],
        };

    private static int RunBump(Invocation call)
    {
        var part = call.Operands[0] switch
        {
            "major" => VersionPart.Major,
            "minor" => VersionPart.Minor,
            "patch" => VersionPart.Patch,
            var other => throw call.Misuse($"{Wording.Quote(other)} is not major, minor or patch"),
        };
        var tag = call.Parts.VersionBumper.Bump(part, call.Has(Flag.DryRun));
        if (!call.Has(Flag.DryRun))
            call.Terminal.Notice($"tagged HEAD; `git push origin {tag.Name}` sends it");
        return call.Report(tag, ToJson, made => made.Name + "\n");
    }

    private static JsonObject ToJson(VersionTag tag) => new() { ["tag"] = tag.Name, ["version"] = $"{tag.Version}" };

    private static int RunNotes(Invocation call)
    {
        var notes = call.Parts.Releases.Notes.Of(call.VersionValue(Version));
        return call.Report(notes, text => new JsonObject { ["notes"] = text }, text => text);
    }
}
