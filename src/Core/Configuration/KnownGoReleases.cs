using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

/// <summary>
/// A cache of the newest Go release of each series, as a download source last listed them. The file is small, and is
/// not JSON, so that it is cheap enough to read during a launch.
/// </summary>
public sealed class KnownGoReleases(Home home)
{
    private List<GoRelease>? newest;

    /// <summary>When the list was last updated. Null if no source has been queried yet.</summary>
    public DateTimeOffset? LastLook => File.GetLastWriteTimeUtc(PathIn(Holder)) is { Year: > 1601 } time ? time : null;

    public List<GoRelease> Newest => newest ??= Read();

    private Home Holder => Array.Find(home.Layers, layer => File.Exists(PathIn(layer))) ?? home;

    /// <param name="isWhole">False for a list that leaves out older series.</param>
    public void Learn(IEnumerable<GoRelease> listed, bool isWhole)
    {
        var before = Newest;
        var finals = listed.Concat(isWhole ? [] : before).Where(release => !release.Version.IsPrerelease);
        var learnt = finals.OrderDescending(GoRelease.Order).DistinctBy(release => release.Version.Series).ToList();
        newest = learnt;
        FileMoves.Try(() =>
        {
            var lines = string.Concat(learnt.Select(release => $"{release.Name}\n"));
            AtomicFile.Write(PathIn(home), Encoding.UTF8.GetBytes(lines), durable: false);
            // Clear the launch cache. A cached launch does not read this file, so it would miss a reminder about a new
            // release.
            if (!learnt.SequenceEqual(before))
                ForgetLaunches();
        });
    }

    private void ForgetLaunches()
    {
        foreach (var record in new OwnFiles(home).In(home.Launches))
            File.Delete(record);
    }

    private static string PathIn(Home layer) => Path.Join(layer.Cache, "known-1");

    private List<GoRelease> Read()
    {
        var text = Encoding.UTF8.GetString(FileReader.Start(PathIn(Holder), length: 4096));
        return [.. text.Split('\n').Select(GoRelease.FromName).OfType<GoRelease>()];
    }
}
