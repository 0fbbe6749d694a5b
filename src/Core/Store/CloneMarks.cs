using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// Records which toolchains share files as copy-on-write clones, because there is no portable way to detect that from
/// the files. A mark applies to two specific trees. It becomes invalid when either tree is reinstalled or copied, for
/// example when a CI cache is restored.
/// </summary>
internal sealed class CloneMarks(Home home)
{
    private const string Heading = "goshim-clones 1";

    private readonly Dictionary<GoRelease, string> stamps = [];
    private readonly Dictionary<GoRelease, string[]> partners = [];

    public bool AreClones(GoRelease one, GoRelease other) =>
        PartnersOf(one).Contains(StampOf(other)) || PartnersOf(other).Contains(StampOf(one));

    public void Add(GoRelease release, IEnumerable<GoRelease> others)
    {
        var all = PartnersOf(release).Union(others.Select(StampOf)).ToArray();
        var text = string.Join('\n', [Heading, StampOf(release), .. all]);
        AtomicFile.Write(PathOf(release, home), Encoding.UTF8.GetBytes(text), durable: false);
        partners[release] = all;
    }

    public static string PathOf(GoRelease release, Home home) =>
        Path.Join(home.Receipts, release.Name + OwnFiles.ClonesEnding);

    /// <summary>
    /// Identifies one installed tree by the status change time (ctime) of its VERSION file. `gc` never replaces that
    /// file, and a copy cannot preserve that time.
    /// </summary>
    private string StampOf(GoRelease release)
    {
        if (stamps.TryGetValue(release, out var known))
            return known;
        var changed = FileStatus.Of(Path.Join(home.Toolchains, release.Name, "VERSION"))?.ChangedAt;
        stamps[release] = $"{release.Name} {changed}";
        return stamps[release];
    }

    private string[] PartnersOf(GoRelease release)
    {
        if (partners.TryGetValue(release, out var known))
            return known;
        var content = FileReader.Read(PathOf(release, home), Limits.SmallFile) ?? [];
        var lines = Encoding.UTF8.GetString(content).Split('\n');
        var isCurrent = lines is [Heading, var stamp, ..] && stamp == StampOf(release);
        partners[release] = isCurrent ? lines[2..] : [];
        return partners[release];
    }
}
