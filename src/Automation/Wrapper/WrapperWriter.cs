using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Core.Versions;
using GoShim.Updater.Setup;
using GoShim.Updater.Signing;
using GoShim.Updater.Updating;

namespace GoShim.Automation.Wrapper;

/// <summary>Writes gow and gow.ps1, pinned to the hashes of one signed goshim release.</summary>
public static class WrapperWriter
{
    private const string Marker = "Written by `goshim wrapper`";

    public static List<string> Write(string folder, ReleaseChannel channel, SemanticVersion version)
    {
        var (posix, windows) = (Path.Join(folder, "gow"), Path.Join(folder, "gow.ps1"));
        if (
            Array.Find([posix, windows], path =>
                Path.Exists(path)
                && !TextFile
                    .Decode(FileReader.Read(path, Limits.SmallFile))
                    .Text.Contains(Marker, StringComparison.Ordinal)
            ) is
            { } foreign
        )
            throw new GoShimException($"{foreign} exists, and goshim did not write it", "move it away first");

        var programs = channel.Open(version).Files.Where(file => IsProgram(file.Name)).ToList();
        if (programs.Count == 0)
            throw new GoShimException(
                $"release {version.Tag} holds no goshim program",
                "choose another with --version"
            );
        var url = channel.Address.LocalPath is { } local ? new Uri(local).AbsoluteUri : channel.Address.ToString();
        string Fill(string resource, Shell shell) =>
            Template.Fill(
                resource,
                ("VERSION", $"{version}"),
                ("CHECKSUMS", string.Join('\n', programs.Select(file => $"{file.Sha256}  {file.Name}"))),
                ("URL", ShellSyntax.Quote(shell, url.TrimEnd('/'))[1..^1])
            );
        AtomicFile.WriteText(posix, Fill("gow.sh", Shell.Posix), AtomicFile.Executable);
        AtomicFile.WriteText(windows, Fill("gow.ps1", Shell.PowerShell));
        return [posix, windows];
    }

    private static bool IsProgram(string name) =>
        name.Replace(".exe", "").Replace("-musl", "").Split('-', 2) is ["goshim", var platform]
        && Platform.TryParse(platform) is not null;
}
