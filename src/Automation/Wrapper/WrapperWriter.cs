using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.OwnReleases;
using GoShim.Core.Projects;
using GoShim.Core.Shells;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Automation.Wrapper;

/// <summary>Writes gow, gow.ps1 and gow.cmd, pinned to the hashes of one signed goshim release.</summary>
public static class WrapperWriter
{
    private const string Marker = "Written by `goshim wrapper`";

    /// <summary>True if the folder has any of the scripts, whoever wrote it.</summary>
    public static bool IsIn(string folder) =>
        FileReader.Names(folder).Exists(name => name is "gow" or "gow.ps1" or "gow.cmd");

    public static List<string> Write(ProjectEdit edit, string folder, UpdateFeed channel, SemanticVersion version)
    {
        var posix = Path.Join(folder, "gow");
        var windows = Path.Join(folder, "gow.ps1");
        var batch = Path.Join(folder, "gow.cmd");
        RequireReplaceable(posix, edit);
        RequireReplaceable(windows, edit);
        RequireReplaceable(batch, edit);

        var programs = channel.Open(version).Files.Where(file => IsProgram(file.Name)).ToList();
        if (programs.Count == 0)
            throw new GoShimException(
                $"release {version.Tag} holds no goshim program",
                "choose another with --version"
            );
        var url = channel.Address.LocalPath is { } local ? new Uri(local).AbsoluteUri : channel.Address.Plain;
        Dictionary<string, string> ValuesFor(Shell shell) =>
            new()
            {
                ["VERSION"] = $"{version}",
                ["CHECKSUMS"] = string.Join('\n', programs.Select(file => $"{file.Sha256}  {file.Name}")),
                ["URL"] = InQuotesOfScript(shell.Quote(url.TrimEnd('/'))),
            };
        edit.Write(posix, Template.Fill("gow.sh", ValuesFor(Shell.Posix)), AtomicFile.Executable);
        edit.Write(windows, Template.Fill("gow.ps1", ValuesFor(Shell.PowerShell)));
        edit.Write(batch, BatchFile(programs));
        return [posix, windows, batch];
    }

    private static string BatchFile(List<FileHash> programs)
    {
        string HashFor(string arch) =>
            programs.Find(file => file.Name == $"goshim-windows-{arch}.exe")?.Sha256 ?? "none";
        var script = Template.Fill("gow.cmd", new() { ["AMD64"] = HashFor("amd64"), ["ARM64"] = HashFor("arm64") });
        return script.ReplaceLineEndings("\r\n");
    }

    private static void RequireReplaceable(string path, ProjectEdit edit)
    {
        var text = TextFile.Decode(edit.Read(path)).Text;
        if (Path.Exists(path) && !text.Contains(Marker, StringComparison.Ordinal))
            throw new GoShimException($"{path} exists, and goshim did not write it", "move it away first");
    }

    private static bool IsProgram(string fileName) => PrebuiltName.Parse(fileName, "goshim") is not null;

    /// <summary>
    /// Removes the outer quotes, which the script's template already has. Also removes any parentheses around them,
    /// which an assignment does not need.
    /// </summary>
    private static string InQuotesOfScript(string word) => word.StartsWith('(') ? word[2..^2] : word[1..^1];
}
