using GoShim.Automation.Jobs;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Trust;

namespace GoShim.Automation.Publishing;

/// <summary>
/// Runs a command for each file. goshim cannot ask the remote side which files it has, so it records the sent files in
/// its own cache.
/// </summary>
internal sealed class CommandDestination(DestinationSettings settings, Programs programs, string folder, Home home)
    : IDestination
{
    public List<Shipment> Plan(ProductRelease release)
    {
        var key = settings.Required("run", "aws s3 cp ${artifact} s3://BUCKET/${version}/${file}");
        var words = CommandWords.Split(key);
        if (!words.Exists(word => word.Contains("${artifact}", StringComparison.Ordinal)))
            throw key.Error("`run` has no ${artifact}", "write it where the file's path goes");
        // The words were split first, so a name with spaces or quotes stays one argument.
        List<string> Expand(string artifact, ReleaseFile file) =>
            words.ConvertAll(word =>
                release.Values.With("artifact", artifact).With("file", file.Name).Expand(word, key.Place)
            );

        _ = settings.NamedToken();
        var changes = programs.KeepingOnly(settings.Table["token-env"]?.AsText() ?? "");
        var url = TextTemplate.Of(settings.Table["url"]);
        List<Shipment> shipments = [];
        foreach (var file in release.Files)
        {
            var command = Command.Find(Expand(file.Path, file), changes, folder);
            var note = Path.Join(
                home.Cache,
                "published-1",
                Sha256.OfText(string.Join('\0', [$"{release.Version}", release.Name, .. Expand(file.Name, file)]))
            );
            var place = url is null ? $"`{words[0]}`" : release.Values.With("file", file.Escaped).Expand(url);
            shipments.Add(ShipmentOf(file, command, note, place));
        }
        return shipments;
    }

    private Shipment ShipmentOf(ReleaseFile file, Command command, string note, string place)
    {
        void Send()
        {
            programs.Run(command, $"sending {file.Name}");
            AtomicFile.WriteText(note, file.Sha256);
        }

        if (FileReader.Read(note, Limits.SmallFile) is not { } noted)
            return new(file.Name, place, Send);
        if (Encoding.ASCII.GetString(noted) != file.Sha256)
            throw IDestination.OtherBytes(file.Name, place);
        return new(file.Name, place, Send: null) { Resend = Send };
    }
}
