namespace GoShim.Bench;

/// <summary>A real next patch, installed beside the one before it: by what changed, and whole.</summary>
internal static class PatchBench
{
    private const int Rounds = 3;
    private const string Whole = "the whole download",
        Changed = "what changed";

    public static void Run(Workspace space, Report report)
    {
        if (Workspace.PatchPair is not var (earlier, later))
        {
            Console.Error.WriteLine("  skipped: the testbed has no series with two patch releases");
            return;
        }
        using var link = new SharedLink();
        space.In(space.Root, space.Goshim, "install", earlier).Output();
        Call Install(string sources)
        {
            space.Shell(space.Home, $"rm -rf toolchains/{later} receipts/{later}.* && sync");
            return space
                .In(space.Root, space.Goshim, "install", later)
                .With("GOSHIM_SOURCES", sources)
                .With("GOPROXY", $"{link.Url}/proxy")
                .With("GOSUMDB", space.Variables["GOSUMDB"].Replace(Workspace.Url, link.Url));
        }

        var memory = Install("goproxy").PeakMemory();
        var fetched = link.Bytes / 1e6;
        var zip =
            new FileInfo(
                Directory.GetFiles(Workspace.TestbedPath("www/proxy/golang.org/toolchain/@v"), $"*-{later}.*.zip")[0]
            ).Length / 1e6;
        var bytes = $"Bytes for {later} beside {earlier}";
        report.Compared(bytes, "its zip", zip, "MB", "its zip", zip, null);
        report.Compared(bytes, Changed, fetched, "MB", "its zip", zip, 0.6);

        var medians = Call.Medians(
            Rounds,
            new()
            {
                [Whole] = _ => Install("origin").With("GOSHIM_ORIGIN", $"{link.Url}/dl/"),
                [Changed] = _ => Install("goproxy"),
            }
        );
        foreach (var (name, median) in medians)
            report.Compared(
                "Its time on a shared link of 10 MB/s",
                name,
                median / 1000,
                "s",
                Whole,
                medians[Whole] / 1000,
                name == Changed ? 0.7 : null
            );
        report.Absolute("Peak memory of that install", memory, "MB", limit: 100);
    }
}
