using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// Records which toolchains share files as copy-on-write clones, because there is no portable way to detect that from
/// the files. A mark applies to two specific trees. It becomes invalid when either tree is reinstalled or copied, for
/// example when a CI cache is restored.
/// </summary>
internal sealed class CloneMarks(Home home)
{
    public const string Ending = ".clones";
    private const string Heading = "goshim-clones 1";

    private readonly Dictionary<GoRelease, string> stamps = [];
    private readonly Dictionary<GoRelease, string[]> partners = [];

    public bool AreClones(GoRelease one, GoRelease other) =>
        PartnersOf(one).Contains(StampOf(other)) || PartnersOf(other).Contains(StampOf(one));

    public void Add(GoRelease release, IEnumerable<GoRelease> others)
    {
        var all = PartnersOf(release).Union(others.Select(StampOf)).ToArray();
        var text = string.Join('\n', [Heading, StampOf(release), .. all]);
        AtomicFile.Write(PathOf(release), Encoding.UTF8.GetBytes(text), durable: false);
        partners[release] = all;
    }

    public void Remove(GoRelease release) => FileMoves.Delete(PathOf(release));

    private string PathOf(GoRelease release) => Path.Join(home.Receipts, release.Name + Ending);

    /// <summary>
    /// Identifies one installed tree by the status change time (ctime) of its VERSION file. That file is never shared,
    /// and a copy cannot preserve that time.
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
        var content = FileReader.Read(PathOf(release), Limits.SmallFile) ?? [];
        var lines = Encoding.UTF8.GetString(content).Split('\n');
        var isCurrent = lines is [Heading, var stamp, ..] && stamp == StampOf(release);
        partners[release] = isCurrent ? lines[2..] : [];
        return partners[release];
    }
}
