namespace GoShim.Bench;

/// <summary>The disk and the time that an install takes beside go1.22.12, against the same install into an empty home.</summary>
internal static class SharingBench
{
    private const int Rounds = 11;
    private const string Alone = "alone",
        Beside = $"beside {Workspace.Release}",
        NextPatch = "go1.22.13";

    public static void Run(Workspace space, Report report)
    {
        Measure(space, report, "go1.23.5", "go1.23.5", $"{Workspace.Url}/dl/", diskLimit: 0.7);
        Measure(space, report, "a next patch release", NextPatch, MakeNextPatch(space), diskLimit: 0.45);
    }

    private static void Measure(
        Workspace space,
        Report report,
        string title,
        string release,
        string origin,
        double diskLimit
    )
    {
        Call Install(string home, string name) =>
            space.In(space.Root, space.Goshim, "install", name).With("GOSHIM_HOME", home);
        double Disk(string home) => double.Parse(space.Shell(home, "du -sB1 . | cut -f1")) / 1e6;

        Dictionary<string, (string Home, double DiskBefore)> last = [];
        Call Prepare(string kind, int round)
        {
            var home = space.Folder($"homes/{release}/{kind}/{round}");
            // Both kinds follow the same work, which would otherwise slow the machine for one of them alone.
            var firstHome = kind == Beside ? home : space.Folder($"homes/{release}/apart/{round}");
            Install(firstHome, Workspace.Release).Output();
            last[kind] = (home, Disk(home));
            space.Shell("/", "sync");
            return Install(home, release).With("GOSHIM_ORIGIN", origin);
        }
        var medians = Call.Medians(
            Rounds,
            new() { [Alone] = round => Prepare(Alone, round), [Beside] = round => Prepare(Beside, round) }
        );

        double Added(string kind) => Disk(last[kind].Home) - last[kind].DiskBefore;
        report.Compared($"Disk added by {title}", Alone, Added(Alone), "MB", Alone, Added(Alone), null);
        report.Compared($"Disk added by {title}", Beside, Added(Beside), "MB", Alone, Added(Alone), diskLimit);
        foreach (var (kind, median) in medians)
        {
            double? limit = kind == Beside ? 1.1 : null;
            report.Compared($"Time to install {title}", kind, median / 1000, "s", Alone, medians[Alone] / 1000, limit);
        }
    }

    /// <summary>The same sources, with every file in bin and pkg changed.</summary>
    /// <returns>A folder to use as the origin.</returns>
    private static string MakeNextPatch(Workspace space)
    {
        var folder = space.Folder("next");
        space.Shell(
            folder,
            $$"""
            cp -rL {{Workspace.Testbed($"goroot/{Workspace.Release}")}} go
            find go/bin go/pkg -type f | while read -r file; do
              LC_ALL=C sed -i 's/{{Workspace.Release}}/{{NextPatch}}/g' "$file" && echo >>"$file"
            done
            sed -i 1s/.*/{{NextPatch}}/ go/VERSION
            tar c go | gzip >next.tar.gz
            """
        );
        space.WriteIndex(folder, NextPatch, "next.tar.gz");
        return folder;
    }
}
