using GoShim.Bench;

var groups = new Dictionary<string, Action<Workspace, Report>>
{
    ["launch"] = LaunchBench.Run,
    ["install"] = InstallBench.Run,
    ["sharing"] = SharingBench.Run,
    ["memory"] = InstallBench.Memory,
    ["scale"] = ScaleBench.Run,
    ["release"] = ScaleBench.Release,
};
if (args is not [var goshim, var chart, .. var chosen] || !chosen.All(groups.ContainsKey))
{
    Console.Error.WriteLine($"usage: bench/run.sh [{string.Join("] [", groups.Keys)}]");
    return 2;
}

var report = new Report();
foreach (var name in chosen.Length > 0 ? chosen : [.. groups.Keys])
{
    Console.Error.WriteLine($"measuring {name}");
    using var workspace = new Workspace(goshim);
    groups[name](workspace, report);
}
report.Absolute("The file", new FileInfo(goshim).Length / 1e6, "MB", limit: 17);
Console.Write(report.Table());
File.WriteAllText(chart, report.Chart());
return report.MissedAny ? 1 : 0;
