using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>Something that `gc` removes.</summary>
/// <param name="Kind">toolchain, tool or download.</param>
/// <param name="Name">What to call it.</param>
/// <param name="Size">In bytes.</param>
public sealed record Garbage(string Kind, string Name, long Size);

/// <summary>Finds, and unless it is a dry run removes, what has not been used for some time.</summary>
public sealed class Collector(Engine engine, TimeSpan unusedFor, bool dryRun)
{
    private static readonly TimeSpan Day = TimeSpan.FromSeconds(UsageMark.PrecisionInSeconds);
    private readonly ToolchainStore store = engine.Store;

    public bool IsDryRun => dryRun;

    private List<string> PathsInUse => field ??= RunningPrograms.PathsInUse();

    /// <summary>
    /// A mark can lag a day behind the last use, so that day is allowed for, unless the user asked for next to no time
    /// at all.
    /// </summary>
    public bool IsUnused(string folder, DateTimeOffset lastUse) =>
        DateTimeOffset.UtcNow - lastUse >= unusedFor + (unusedFor >= TimeSpan.FromHours(1) ? Day : TimeSpan.Zero)
        && !RunningPrograms.AnyWithin(PathsInUse, folder);

    public IEnumerable<Garbage> Collect()
    {
        var sweeper = new Sweeper(engine.Home, store);
        if (!dryRun)
            sweeper.Sweep();
        var defaults = new[]
        {
            Request.TryParse(engine.Settings[Setting.DefaultRequest].Text)!,
            engine.SelectorAt().Default().Request,
        }
            .Select(request => engine.Locator.Find(request)?.Release)
            .ToList();
        foreach (var toolchain in store.Installed().Where(toolchain => !defaults.Contains(toolchain.Release)).ToList())
        {
            var release = toolchain.Release!;
            using var held = dryRun ? null : store.Lock(release.Name);
            var receipt = store.ReceiptOf(release);
            if (
                !IsUnused(
                    toolchain.Root,
                    store.UsageOf(release).LastUse
                        ?? receipt?.Installed
                        ?? Directory.GetLastWriteTimeUtc(toolchain.Root)
                )
            )
                continue;
            var size = receipt?.Size ?? FileMoves.SizeOf(toolchain.Root);
            if (!dryRun)
                store.Remove(release);
            yield return new("toolchain", release.Name, size);
        }
        foreach (var file in sweeper.IdleDownloads().Select(path => new FileInfo(path)))
        {
            if (!file.Exists || DateTime.UtcNow - file.LastWriteTimeUtc < (unusedFor < Day ? unusedFor : Day))
                continue;
            yield return new("download", file.Name.Split('@')[0], file.Length);
            if (!dryRun)
                file.Delete();
        }
    }
}
