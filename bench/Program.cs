using GoShim.Bench;

const string Usage = "usage: bench/run.sh [launch] [install] [sharing] [patch] [memory] [scale] [release]";
if (args is not [var goshim, var releaseFile, var emptyLaunchers, var chart, .. var chosen])
{
    Console.Error.WriteLine(Usage);
    return 2;
}

var groups = new Dictionary<string, Action<Workspace, Report>>
{
    ["launch"] = (space, report) => new LaunchBench(space, report).Run(releaseFile, emptyLaunchers),
    ["install"] = InstallBench.Run,
    ["sharing"] = SharingBench.Run,
    ["patch"] = PatchBench.Run,
    ["memory"] = InstallBench.Memory,
    ["scale"] = ScaleBench.Run,
    ["release"] = ScaleBench.Release,
};
if (!chosen.All(groups.ContainsKey))
{
    Console.Error.WriteLine(Usage);
    return 2;
}

var report = new Report();
foreach (var name in chosen.Length > 0 ? chosen : [.. groups.Keys])
{
    Console.Error.WriteLine($"measuring {name}");
    using var workspace = new Workspace(goshim);
    groups[name](workspace, report);
}
report.Absolute("The file", new FileInfo(goshim).Length / 1e6, "MB", limit: 18);
report.Absolute("The release file", new FileInfo(releaseFile).Length / 1e6, "MB", limit: 18);
Console.Write(report.Table());
File.WriteAllText(chart, report.Chart());
return report.MissedAny ? 1 : 0;
