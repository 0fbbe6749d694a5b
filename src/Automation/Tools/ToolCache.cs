using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Managing;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <summary>A tool in the cache.</summary>
/// <param name="Program">Its path.</param>
/// <param name="Module">module@version; empty for a tool from git.</param>
/// <param name="H1">That module's hash.</param>
public sealed record BuiltTool(string Program, string Module, string H1)
{
    /// <summary>
    /// Set only before the tool is in the cache: the folder that contains the program, if the whole folder must be
    /// kept.
    /// </summary>
    internal string? Tree { get; init; }

    /// <summary>Null until the tool is in the cache.</summary>
    internal UsageMark? Usage { get; init; }
}

/// <summary>
/// Built tools, one folder for each package, version, set of options and toolchain. A folder is added by one rename, so
/// it is never incomplete.
/// </summary>
public sealed class ToolCache(Home home, TrackedEnvironment environment, IReporter reporter)
{
    private const string EntryName = ".entry";
    private const string StagingPrefix = ".staging-";

    public BuiltTool? Find(ToolSpec tool, Toolchain toolchain) => Find(ToolKey.Of(tool, toolchain));

    /// <param name="tool">A tool with an exact version.</param>
    /// <param name="toolchain">The project's toolchain, even if the build needs a newer one.</param>
    /// <param name="build">Builds the tool somewhere within the empty folder that it is given.</param>
    public BuiltTool FindOrBuild(ToolSpec tool, Toolchain toolchain, Func<string, BuiltTool> build) =>
        FindOrBuild(ToolKey.Of(tool, toolchain), tool.Name, build);

    internal BuiltTool FindOrBuild(ToolKey key, string name, Func<string, BuiltTool> build)
    {
        var built = Find(key) ?? Build(key, name, build);
        built.Usage!.Touch();
        return built;
    }

    internal static string LockKeyOf(string id) => $"tool-{id}";

    public List<Garbage> Collect(UnusedCutoff cutoff, bool dryRun) =>
        [.. FileReader.Names(home.Tools).Select(name => Collect(name, cutoff, dryRun)).OfType<Garbage>()];

    private static UsageMark UsageOf(string folder) => new(Path.Join(folder, ".used"));

    private string? ReadEntry(string folder) =>
        environment.Read(Path.Join(folder, EntryName), Limits.SmallFile) is { } bytes
            ? Encoding.UTF8.GetString(bytes)
            : null;

    private string FolderOf(ToolKey key) => Path.Join(home.Tools, key.Id);

    private string LockOf(string id) => home.LockFile(LockKeyOf(id));

    internal BuiltTool? Find(ToolKey key) =>
        home.Layers.Select(layer => Find(key, Path.Join(layer.Tools, key.Id))).FirstOrDefault(tool => tool is not null);

    private BuiltTool? Find(ToolKey key, string folder)
    {
        if (ReadEntry(folder) is not { } entry || !entry.StartsWith(key.Text, StringComparison.Ordinal))
            return null;
        if (entry[key.Text.Length..].Split('\n') is not [var name, var module, var h1, ""])
            return null;
        var program = Path.Join(folder, name);
        return environment.Exists(program) ? new(program, module, h1) { Usage = UsageOf(folder) } : null;
    }

    private BuiltTool Build(ToolKey key, string name, Func<string, BuiltTool> build)
    {
        using var held = FileLock.Acquire(
            LockOf(key.Id),
            () => reporter.Notice($"waiting for another goshim that is building {name}"),
            Interruption.Token
        );
        if (Find(key) is { } builtMeanwhile)
            return builtMeanwhile;
        var staging = Path.Join(home.Tools, StagingPrefix + key.Id);
        try
        {
            FileMoves.Delete(staging);
            var built = build(Ownership.CreateFolder(Path.Join(staging, "work")));
            return Publish(key, built, Ownership.CreateFolder(Path.Join(staging, "result")));
        }
        finally
        {
            FileMoves.TryDelete(staging);
        }
    }

    /// <returns>The program's name within the staged folder.</returns>
    private static string Keep(BuiltTool built, string staged)
    {
        if (built.Tree is { } tree)
        {
            FileMoves.Retrying(() => Directory.Move(tree, Path.Join(staged, Path.GetFileName(tree))));
            return Paths.PortableName(Path.GetDirectoryName(tree)!, built.Program);
        }
        var name = Path.GetFileName(built.Program);
        File.Copy(built.Program, Path.Join(staged, name));
        Ownership.HandOver(Path.Join(staged, name));
        return name;
    }

    private BuiltTool Publish(ToolKey key, BuiltTool built, string staged)
    {
        var name = Keep(built, staged);
        AtomicFile.WriteText(Path.Join(staged, EntryName), $"{key.Text}{name}\n{built.Module}\n{built.H1}\n");

        var folder = FolderOf(key);
        FileMoves.Delete(folder);
        FileMoves.Retrying(() => Directory.Move(staged, folder));
        return built with { Program = Path.Join(folder, name), Tree = null, Usage = UsageOf(folder) };
    }

    /// <returns>Null if the folder is in use, is being built, or was not created by goshim.</returns>
    private Garbage? Collect(string name, UnusedCutoff cutoff, bool dryRun)
    {
        var folder = Path.Join(home.Tools, name);
        var entry = ReadEntry(folder);
        var isRest = entry is null && name.Length == ToolKey.IdLength && name.All(char.IsAsciiHexDigitLower);
        var isUnfinished = isRest || name.StartsWith(StagingPrefix, StringComparison.Ordinal);
        if (entry is null && !isUnfinished)
            return null;
        using var held = FileLock.TryAcquire(LockOf(name.Split('-')[^1]));
        var lastUse = UsageOf(folder).LastUse ?? Directory.GetLastWriteTimeUtc(folder);
        var wasBuiltMeanwhile = isRest && ReadEntry(folder) is not null;
        if (held is null || wasBuiltMeanwhile || !(isUnfinished || cutoff.IsUnused(folder, lastUse)))
            return null;

        var title = isUnfinished ? "an unfinished build" : entry!.Split('\n').ElementAtOrDefault(1) ?? name;
        var garbage = new Garbage("tool", title, FileMoves.SizeOf(folder));
        if (!dryRun)
            FileMoves.Delete(isUnfinished ? folder : Withdraw(name));
        return garbage;
    }

    /// <summary>
    /// Moves a tool to a staging name before it is deleted. One rename keeps the tool either complete or absent. If
    /// `gc` is killed while deleting, a later `gc` removes the rest.
    /// </summary>
    /// <returns>The folder's new path.</returns>
    private string Withdraw(string id)
    {
        var aside = Path.Join(home.Tools, StagingPrefix + id);
        FileMoves.Delete(aside);
        FileMoves.Retrying(() => Directory.Move(Path.Join(home.Tools, id), aside));
        return aside;
    }
}
