using GoShim.Automation.Jobs;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Store;
using GoShim.Core.Text;

namespace GoShim.Automation.Tools;

/// <summary>A tool in the cache.</summary>
/// <param name="Program">Its path.</param>
/// <param name="Module">module@version; empty for a tool from git.</param>
/// <param name="H1">That module's hash.</param>
public sealed record BuiltTool(string Program, string Module, string H1);

/// <summary>
/// Built tools, one folder for each package, version, set of options and toolchain. A folder appears whole, by one
/// rename.
/// </summary>
public sealed class ToolCache(Engine engine)
{
    private const string EntryName = ".entry",
        UsedName = ".used",
        Staging = ".staging-";
    private readonly Home home = engine.Home;

    public BuiltTool? Find(ToolSpec tool, Toolchain toolchain)
    {
        var key = KeyOf(tool, toolchain);
        var folder = Path.Join(home.Tools, IdOf(key));
        // The whole key is compared, so the short hash that names the folder need not be a strong one.
        return
            Encoding.UTF8.GetString(FileReader.Read(Path.Join(folder, EntryName), Limits.SmallFile) ?? []) is var entry
            && entry.StartsWith(key, StringComparison.Ordinal)
            && entry[key.Length..].Split('\n') is [var program, var module, var h1, ""]
            && FileReader.Exists(Path.Join(folder, program))
            ? new(Path.Join(folder, program), module, h1)
            : null;
    }

    /// <param name="tool">One with an exact version.</param>
    /// <param name="toolchain">The project's, even if the build needs a newer one.</param>
    /// <param name="build">Builds it somewhere within the empty folder that it is given.</param>
    public BuiltTool FindOrBuild(ToolSpec tool, Toolchain toolchain, Func<string, BuiltTool> build)
    {
        var built = Find(tool, toolchain) ?? Build(tool, toolchain, build);
        new UsageMark(Path.Join(Path.GetDirectoryName(built.Program), UsedName)).Touch();
        return built;
    }

    public IEnumerable<Garbage> Collect(Disuse disuse, bool dryRun)
    {
        foreach (var name in FileReader.Names(home.Tools))
        {
            var folder = Path.Join(home.Tools, name);
            var entry = FileReader.Read(Path.Join(folder, EntryName), Limits.SmallFile);
            var isStaging = name.StartsWith(Staging, StringComparison.Ordinal);
            using var held = isStaging || entry is not null ? FileLock.TryAcquire(LockOf(name.Split('-')[^1])) : null;
            if (
                held is null
                || !(
                    isStaging
                    || disuse.IsUnused(
                        folder,
                        new UsageMark(Path.Join(folder, UsedName)).LastUse ?? Directory.GetLastWriteTimeUtc(folder)
                    )
                )
            )
                continue;
            yield return new(
                "tool",
                isStaging
                    ? "an unfinished build"
                    : Encoding.UTF8.GetString(entry!).Split('\n').ElementAtOrDefault(1) ?? name,
                FileMoves.SizeOf(folder)
            );
            if (!dryRun)
                FileMoves.Delete(folder);
        }
    }

    private BuiltTool Build(ToolSpec tool, Toolchain toolchain, Func<string, BuiltTool> build)
    {
        var key = KeyOf(tool, toolchain);
        var (folder, staging) = (Path.Join(home.Tools, IdOf(key)), Path.Join(home.Tools, Staging + IdOf(key)));
        using var held = FileLock.Acquire(
            LockOf(IdOf(key)),
            () => engine.Reporter.Notice($"waiting for another goshim that is building {tool.Name}"),
            Interruption.Token
        );
        if (Find(tool, toolchain) is { } meanwhile)
            return meanwhile;
        try
        {
            FileMoves.Delete(staging);
            var built = build(Directory.CreateDirectory(Path.Join(staging, "work")).FullName);
            var (result, program) = (
                Directory.CreateDirectory(Path.Join(staging, "result")).FullName,
                Path.GetFileName(built.Program)
            );
            File.Copy(built.Program, Path.Join(result, program));
            File.WriteAllText(Path.Join(result, EntryName), $"{key}{program}\n{built.Module}\n{built.H1}\n");
            FileMoves.Delete(folder);
            FileMoves.Retrying(() => Directory.Move(result, folder));
            return built with { Program = Path.Join(folder, program) };
        }
        finally
        {
            FileMoves.TryDelete(staging);
        }
    }

    private string LockOf(string id) => home.LockFile($"tool-{id}");

    private static string KeyOf(ToolSpec tool, Toolchain toolchain)
    {
        // A Go that goshim did not install can change under the same name.
        var compiler = toolchain.Release is null
            ? $" {toolchain.Go} {File.GetLastWriteTimeUtc(toolchain.Go).Ticks}"
            : "";
        IEnumerable<string> options =
        [
            .. tool.Tags.Order(StringComparer.Ordinal).Select(tag => $"tag {tag}"),
            .. tool
                .Variables.OrderBy(variable => variable.Name, StringComparer.Ordinal)
                .Select(variable => $"env {variable.Name}={variable.Value}"),
            .. tool.Git is { } git
                ? git
                    .Build.Select(command => $"build {CommandWords.Join(command)}")
                    .Append($"bin {git.Bin ?? tool.Name}")
                : [],
        ];
        return $"goshim-tool 1\n{tool} for {toolchain.Name}{compiler}\n{string.Concat(options.Select(option => TomlEditor.Quote(option) + "\n"))}\n";
    }

    // FNV-1a. SHA-256 would load OpenSSL, which takes longer than the rest of a warm run.
    private static string IdOf(string key) =>
        $"{key.Aggregate(0xCBF29CE484222325UL, (hash, letter) => (hash ^ letter) * 0x100000001B3):x16}";
}
