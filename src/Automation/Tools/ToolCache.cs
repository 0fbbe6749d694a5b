using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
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
/// Built tools, one folder for each package, version, set of options and toolchain. A folder is whole or absent. A tool
/// whose program has since become unusable counts as absent, so it is built again.
/// </summary>
public sealed class ToolCache(
    Home home,
    ToolchainStore store,
    ChangeSaver changes,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    public BuiltTool? Find(ToolSpec tool, Toolchain toolchain) => Find(KeyOf(tool, toolchain));

    /// <param name="tool">A tool with an exact version.</param>
    /// <param name="toolchain">The project's toolchain, even if the build needs a newer one.</param>
    /// <param name="build">Builds the tool somewhere within the empty folder that it is given.</param>
    public BuiltTool FindOrBuild(ToolSpec tool, Toolchain toolchain, Func<string, BuiltTool> build) =>
        FindOrBuild(KeyOf(tool, toolchain), tool.Name, build);

    internal BuiltTool FindOrBuild(ToolKey key, string name, Func<string, BuiltTool> build)
    {
        var built = Find(key) ?? Build(key, name, build);
        built.Usage!.Touch();
        return built;
    }

    internal BuiltTool? Find(ToolKey key) =>
        home.Layers.Select(layer => Find(key, Path.Join(layer.Tools, key.Id))).FirstOrDefault(tool => tool is not null);

    private ToolKey KeyOf(ToolSpec tool, Toolchain toolchain) =>
        ToolKey.Of(tool, toolchain, toolchain.Release is { } release ? store.ReceiptOf(release) : null);

    private BuiltTool? Find(ToolKey key, string folder)
    {
        if (ToolEntry.In(folder, environment) is not { } entry || entry.Key != key)
            return null;
        var program = Path.Join(folder, entry.Program);
        if (!environment.Exists(program) || ToolFolder.FaultOf(program) is not null)
            return null;
        return new(program, entry.Module, entry.H1) { Usage = ToolFolder.UsageOf(folder) };
    }

    private BuiltTool Build(ToolKey key, string name, Func<string, BuiltTool> build)
    {
        using var held = FileLock.Acquire(home.LockFile(Sweeper.LockKeyOfTool(key.Id)), reporter, $"building {name}");
        if (Find(key) is { } builtMeanwhile)
            return builtMeanwhile;
        using var staging = new StagingFolder(home.Tools, key.Id);
        var built = build(Ownership.CreateFolder(Path.Join(staging.Root, "work")));
        if (ToolFolder.FaultOf(built.Program) is { } fault)
            throw new GoShimException($"the program that was made for {name} {fault}", "check the tool's definition");
        return Publish(key, built, staging);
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

    private BuiltTool Publish(ToolKey key, BuiltTool built, StagingFolder staging)
    {
        var staged = Ownership.CreateFolder(Path.Join(staging.Root, "result"));
        var name = Keep(built, staged);
        TreeHashes.Record(staged);
        new ToolEntry(key, name, built.Module, built.H1).WriteTo(staged);

        var folder = Path.Join(home.Tools, key.Id);
        staging.Publish(staged, ToolFolder.At(folder, changes));
        return built with { Program = Path.Join(folder, name), Tree = null, Usage = ToolFolder.UsageOf(folder) };
    }
}
