using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>A table of the lock file that covers a project's tools: their modules, commits or downloads.</summary>
public interface ILockTable
{
    bool HasToolsIn(ProjectDocument document);

    /// <summary>Why the lock beside the document is stale. This needs no network.</summary>
    /// <param name="file">Null if there is none.</param>
    IEnumerable<string> Problems(ProjectDocument document, LockFile? file);

    /// <summary>Returns the lock file with hashes for exactly the document's tools.</summary>
    /// <param name="refetch">True to ask again for files that a source did not have before.</param>
    LockFile Fill(ProjectDocument document, LockFile file, bool refetch);
}

/// <param name="Problems">Empty if the project's lock files are up to date.</param>
public sealed record LockReport(List<string> Problems, string Remedy);

/// <summary>
/// `goshim lock`: writes and checks a project's lock files. There is one lock file beside the file that asks for the
/// toolchain, and one beside each file that lists tools. Often these are the same lock file.
/// </summary>
public sealed class LockFileUpdater(
    ProjectToolchains toolchains,
    ToolchainLockBuilder lockBuilder,
    IReadOnlyList<ILockTable> tables,
    ProjectEditor editor,
    Advisor advisor,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <param name="move">
    /// Take the newest release that the request allows, and replace a lock that cannot be read.
    /// </param>
    /// <param name="keep">A release to lock, if the project allows it.</param>
    public List<LockFile> Write(Project project, bool move, GoRelease? keep = null) =>
        editor.Edit(project.Start, edit =>
        {
            var locks = Make(project, move, keep);
            locks.ForEach(edit.Save);
            return locks;
        });

    private List<LockFile> Make(Project project, bool move, GoRelease? keep)
    {
        var locks = new Dictionary<string, LockFile>();
        if (toolchains.In(project.Start) is { } toolchain)
        {
            var damaged = Damaged(toolchain.LockPath, isTolerated: move);
            var release = lockBuilder.Choose(toolchain, move, keep);
            locks[toolchain.LockPath] = lockBuilder.Make(toolchain, release, damaged?.Salvage(release));
        }
        foreach (var document in project.Documents)
        {
            var path = document.LockPath;
            var file = locks.GetValueOrDefault(path)
                ?? Damaged(path, isTolerated: move)?.Salvage(release: null)
                ?? LockFile.Read(path, environment);
            var withTools = file ?? new(path);
            foreach (var table in tables)
                withTools = table.Fill(document, withTools, refetch: move);
            if (file is not null || !withTools.IsEmpty)
                locks[path] = withTools;
        }
        if (locks.Count == 0)
            throw NothingToLock();
        return [.. locks.Values];
    }

    /// <summary>This needs no network.</summary>
    public LockReport Check(Project project)
    {
        List<string> problems = [];
        var toolchain = toolchains.In(project.Start);
        if (toolchain is not null && ProblemOf(toolchain) is { } problem)
            problems.Add(problem);
        foreach (var document in project.Documents)
        {
            var file = LockFile.Read(document.LockPath, environment);
            // The downloads table is filled last because it takes longest, but its problems are reported first.
            problems.AddRange(tables.Reverse().SelectMany(table => table.Problems(document, file)));
        }
        if (toolchain is null && problems.Count == 0 && !project.Documents.Any(HasTools))
            throw NothingToLock();
        return new(problems, toolchain?.CancelledBump?.Hint ?? "run `goshim lock`, and commit the result");
    }

    /// <summary>
    /// Advice if the locked toolchain has a newer patch or is unsupported; otherwise null, as when no toolchain is
    /// locked.
    /// </summary>
    public Advice? AdviceOn(Project project) =>
        toolchains.In(project.Start) is { } toolchain
            ? advisor.On(toolchain.Lock.File?.Release, toolchain.Choice)
            : null;

    private static GoShimException NothingToLock() =>
        new(
            "no file in this project asks for a Go release or a tool, so there is nothing to lock",
            "run `goshim pin VERSION` first"
        );

    private bool HasTools(ProjectDocument document) => tables.Any(table => table.HasToolsIn(document));

    private static string? ProblemOf(ProjectToolchain toolchain) =>
        toolchain.CancelledBump?.Message
        ?? (toolchain.ReadableLock() is null ? $"{toolchain.LockPath} does not exist" : toolchain.Lock.FirstProblem);

    /// <returns>Null if the lock file can be read, or does not exist.</returns>
    private DamagedLock? Damaged(string path, bool isTolerated)
    {
        try
        {
            _ = LockFile.Read(path, environment);
            return null;
        }
        catch (GoShimException error) when (isTolerated && error is not NewerFormatException)
        {
            var content = environment.Files.Read(path, Limits.SmallFile);
            reporter.Warn(error.Message, "goshim is writing a new one, with each hash that can still be read");
            return new(path, TextFile.Decode(content).Text);
        }
    }
}
