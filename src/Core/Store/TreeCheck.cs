using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>One way in which a toolchain is not as it was installed.</summary>
/// <param name="File">The file's path within the toolchain; null if the problem is not about one of its files.</param>
public sealed record TreeProblem(string? File, string What)
{
    public override string ToString() => File is null ? What : $"{File} {What}";
}

/// <summary>
/// Checks a toolchain's files: before it is published, when it first runs, and against its receipt later.
/// </summary>
public static class TreeCheck
{
    /// <summary>
    /// Requires that an unpacked tree is a Go toolchain, and returns its version. Nothing in the tree is run.
    /// </summary>
    internal static GoVersion Inspect(string root, GoVersion? expected)
    {
        foreach (var tool in (ReadOnlySpan<string>)["go", "gofmt"])
        {
            var program = $"bin/{tool}{Platform.Current.ExecutableSuffix}";
            if (!File.Exists(Path.Join(root, program)))
                throw new ArchiveException($"it has no {program}, so it is not a Go toolchain for this system");
        }
        var found = Toolchain.ReadVersion(FileReader.Read(Path.Join(root, "VERSION"), Limits.SmallFile));
        if (found is null || found.IsLanguage)
            throw new ArchiveException("its VERSION file does not name a Go release");
        if (expected is not null && found != expected)
            throw new ArchiveException($"it holds {found.Name}, not {expected.Name}");
        return found;
    }

    /// <summary>Runs `go version`, and requires that it prints the toolchain's version.</summary>
    public static void RequireRuns(Toolchain toolchain)
    {
        var command = toolchain.WithoutUsersSettings("version") with { Folder = toolchain.Root };
        var result = ChildProcess.Capture(command, Interruption.Token);
        var answer = result.Output.Split(' ') is ["go", "version", var name, ..] ? name.Trim() : null;
        if (result.ExitCode == 0 && answer is not null && GoVersion.FromToolchainName(answer) == toolchain.Version)
            return;
        string[] signsOfShortage = ["failed to create new OS thread", "fatal error: out of memory"];
        if (signsOfShortage.Any(result.Transcript.Contains) || ProcessLimits.AreTooLowForGo)
            throw OutOfResourcesException.OfMemoryOrThreads();
        throw new GoShimException(
            $"`go version` of {toolchain.Name} does not print {toolchain.Version?.Name} "
                + $"(exit code {result.ExitCode}){result.Transcript}",
            "check that this release supports your system; `goshim verify --repair` reinstalls a damaged one"
        );
    }

    /// <summary>How the files differ from the receipt: one line for each that is changed, missing or added.</summary>
    public static List<TreeProblem> Differences(ToolchainStore store, GoRelease release)
    {
        var root = store.At(release).Root;
        if (store.ReceiptOf(release) is null || store.HashesOf(release)?.Files() is not { } files)
            return [new(File: null, "its receipt is missing or damaged")];

        var known = files.Select(file => file.Name).ToHashSet();
        var added = FileTree
            .FileNames(root)
            .Where(name => !known.Contains(name) && !OwnFiles.IsNote(name) && !IsHarmless(name));
        var problems = Damage(root, files).Concat(added.Select(name => new TreeProblem(name, "was added")));
        return [.. problems.OrderBy(problem => $"{problem}", StringComparer.Ordinal)];
    }

    /// <summary>One line for each of these files that is changed or missing.</summary>
    public static List<TreeProblem> Damage(string root, List<FileHash> files)
    {
        SystemCrypto.Require();
        var found = new TreeProblem?[files.Count];
        ParallelRunner.ForEach(Enumerable.Range(0, files.Count), Environment.ProcessorCount, index =>
            found[index] = Difference(root, files[index])
        );
        return [.. found.OfType<TreeProblem>()];
    }

    /// <summary>
    /// True for an added file that nobody wrote. Go before 1.20 caches compiled packages under pkg/GOOS_GOARCH, and
    /// macOS Finder writes .DS_Store in any folder that it shows.
    /// </summary>
    internal static bool IsHarmless(string name)
    {
        var isCachedPackage =
            name.Split('/') is ["pkg", var target, .., var file]
            && target.Contains('_')
            && Path.GetExtension(file) == ".a";
        return isCachedPackage || Path.GetFileName(name) == ".DS_Store";
    }

    private static TreeProblem? Difference(string root, FileHash file)
    {
        var path = Path.Join(root, file.Name);
        try
        {
            if (TreeHashes.HashOf(path) != file.Sha256)
                return new(file.Name, "has changed");
            if (EntryName.IsProgram(file.Name) && !FileReader.IsExecutable(path) && !Mounts.ForbidsPrograms(path))
                return new(file.Name, "is not executable");
            return null;
        }
        catch (Exception error) when (GoShimException.IsFaultOfFile(error))
        {
            return new(file.Name, File.Exists(path) ? "cannot be read" : "is missing");
        }
    }
}
