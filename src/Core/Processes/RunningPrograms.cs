using System.ComponentModel;
using System.Diagnostics;
using GoShim.Core.Files;

namespace GoShim.Core.Processes;

/// <param name="PathsInUse">Its executable. On Linux, also its script and the first folder of its PATH.</param>
public sealed record RunningProgram(int Id, string Name, string[] PathsInUse);

/// <summary>
/// Information about other running processes. Linux gives the most detail, through /proc. On other systems the results
/// are less precise.
/// </summary>
public static class RunningPrograms
{
    /// <summary>The other processes that are running now.</summary>
    public static List<RunningProgram> All() =>
        OperatingSystem.IsLinux()
            ? [.. LinuxProcesses().Where(id => id != Environment.ProcessId).Select(OnLinux)]
            : [.. Process.GetProcesses().Select(ProgramOf).OfType<RunningProgram>()];

    /// <returns>Null if none of them uses a path within the folder.</returns>
    public static RunningProgram? UserOf(string folder, List<RunningProgram> running)
    {
        var real = FileReader.RealPath(folder) ?? folder;
        bool IsInFolder(string path) => Paths.IsWithin(path, folder) || Paths.IsWithin(path, real);
        return running.Find(program => program.PathsInUse.Any(IsInFolder));
    }

    /// <param name="name">What the folder holds, for the message.</param>
    public static void RequireUnused(string folder, string name)
    {
        if (UserOf(folder, All()) is { } user)
            throw new GoShimException(
                $"{name} is in use by {user.Name} (process {user.Id})",
                "wait until that program ends, or stop it"
            );
    }

    /// <summary>Returns when no program uses the folder, or the time is up.</summary>
    public static void WaitUntilUnused(string folder, TimeSpan limit)
    {
        var watch = Stopwatch.StartNew();
        while (UserOf(folder, All()) is not null && watch.Elapsed < limit)
            Thread.Sleep(20);
    }

    /// <summary>
    /// The IDs of the process and all its descendants. Empty on Windows, which has no signals to send to them.
    /// </summary>
    internal static List<int> Family(int root)
    {
        if (OperatingSystem.IsWindows())
            return [];
        var onLinux = OperatingSystem.IsLinux() ? LinuxProcesses().ToLookup(ParentOf) : null;
        List<int> family = [root];
        for (var index = 0; index < family.Count; index++)
            family.AddRange(onLinux?[family[index]] ?? MacChildrenOf(family[index]));
        return family;
    }

    internal static bool IsAlive(int id) =>
        OperatingSystem.IsLinux() ? Status(id) is [not "Z", ..] : UnixProcess.Signal(id, 0);

    /// <summary>True if a terminal's Ctrl-C goes to this process group.</summary>
    internal static bool IsInForeground() =>
        OperatingSystem.IsLinux()
            ? Status(Environment.ProcessId) is [_, _, var group, _, not "0", var foreground, ..] && group == foreground
            : Libc.IsTerminal(0) || Libc.IsTerminal(2);

    private static int[] MacChildrenOf(int parent)
    {
        const uint ByParent = 6;
        if (!OperatingSystem.IsMacOS())
            return [];
        var ids = new int[4096];
        var bytes = Libc.MacProcesses(ByParent, (uint)parent, ids, ids.Length * sizeof(int));
        return [.. ids.Take(Math.Max(0, bytes) / sizeof(int)).Where(id => id > 0)];
    }

    private static IEnumerable<int> LinuxProcesses() =>
        FileReader.Names("/proc").Where(name => char.IsAsciiDigit(name[0])).Select(int.Parse);

    /// <summary>The fields of /proc/ID/stat that follow the program's name, which may itself hold spaces.</summary>
    private static string[] Status(int id)
    {
        var text = Read(id, "stat");
        return text == "" ? [] : text[(text.LastIndexOf(')') + 2)..].Split(' ');
    }

    private static int ParentOf(int id) => Status(id) is [_, var parent, ..] ? int.Parse(parent) : 0;

    private static RunningProgram OnLinux(int id)
    {
        var firstOnPath = Read(id, "environ")
            .Split('\0')
            .Where(entry => entry.StartsWith("PATH=", StringComparison.Ordinal))
            .Select(entry => entry["PATH=".Length..].Split(':')[0]);
        var programAndScript = Read(id, "cmdline").Split('\0').Take(2);
        var executable = FileReader.RealPath($"/proc/{id}/exe") ?? "";
        return new(id, Read(id, "comm").TrimEnd('\n'), [.. firstOnPath, .. programAndScript, executable]);
    }

    /// <returns>Empty if the process has ended, or belongs to another user.</returns>
    private static string Read(int id, string file) =>
        NativeText.Decode(
            GoShimException.IgnoringErrors(() => FileReader.Read($"/proc/{id}/{file}", Limits.ModuleFile))
        );

    private static RunningProgram? ProgramOf(Process process)
    {
        using (process)
        {
            try
            {
                return process.MainModule?.FileName is { } path ? new(process.Id, process.ProcessName, [path]) : null;
            }
            catch (Exception error) when (error is Win32Exception or InvalidOperationException or NotSupportedException)
            {
                return null;
            }
        }
    }
}
