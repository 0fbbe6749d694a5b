namespace GoShim.Bench;

/// <summary>The disk and the time that an install takes beside an earlier release, against the same install into an empty home.</summary>
internal static class SharingBench
{
    private const int Rounds = 7;
    private const string Alone = "alone";

    public static void Run(Workspace space, Report report)
    {
        Measure(space, report, Workspace.NewestOfEach[1], Workspace.Release, diskLimit: 0.7);
        if (Workspace.PatchPair is var (earlier, later))
            Measure(space, report, earlier, later, diskLimit: 0.45);
    }

    private static void Measure(Workspace space, Report report, string earlier, string release, double diskLimit)
    {
        var beside = $"beside {earlier}";
        Call Install(string home, string name) =>
            space.In(space.Root, space.Goshim, "install", name).With("GOSHIM_HOME", home);
        double Disk(string home) => double.Parse(space.Shell(home, "du -sB1 . | cut -f1")) / 1e6;

        Dictionary<string, (string Home, double DiskBefore)> last = [];
        Call Prepare(string kind, int round)
        {
            var home = space.Folder($"homes/{earlier}/{kind}/{round}");
            // Both kinds follow the same work, which would otherwise slow the machine for one of them alone.
            var firstHome = kind == beside ? home : space.Folder($"homes/{earlier}/apart/{round}");
            Install(firstHome, earlier).Output();
            last[kind] = (home, Disk(home));
            space.Shell("/", "sync");
            return Install(home, release);
        }
        var medians = Call.Medians(
            Rounds,
            new() { [Alone] = round => Prepare(Alone, round), [beside] = round => Prepare(beside, round) }
        );

        double Added(string kind) => Disk(last[kind].Home) - last[kind].DiskBefore;
        report.Compared($"Disk added by {release}", Alone, Added(Alone), "MB", Alone, Added(Alone), null);
        report.Compared($"Disk added by {release}", beside, Added(beside), "MB", Alone, Added(Alone), diskLimit);
        foreach (var (kind, median) in medians)
        {
            double? limit = kind == beside ? 1.1 : null;
            report.Compared(
                $"Time to install {release}",
                kind,
                median / 1000,
                "s",
                Alone,
                medians[Alone] / 1000,
                limit
            );
        }
        space.Shell(space.Root, "rm -rf homes");
    }
}
