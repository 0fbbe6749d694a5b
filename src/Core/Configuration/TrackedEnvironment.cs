using GoShim.Core.Files;
using GoShim.Core.Tracing;

namespace GoShim.Core.Configuration;

public enum Question : byte
{
    Variable = 1,
    WorkingFolder,
    Exists,
    Content,
    Names,
    RealPath,

    /// <summary>
    /// Whether a folder is writable. Recorded only when it is not writable, because a cached launch is still valid if a
    /// writable folder later becomes read-only.
    /// </summary>
    IsWritable,

    /// <summary>
    /// Whether a path is not a symbolic link. Selection never asks this. When a <see cref="RealPath"/> result contains
    /// no link, the launch cache stores it as one such check for each component of the path.
    /// </summary>
    IsNoLink,

    /// <summary>
    /// Whether stderr is a terminal. Recorded only when it is not, because a launch that was cached at a terminal is
    /// also valid without one, such as in an editor.
    /// </summary>
    IsWatched,

    /// <summary>The current day. The answer is the number of days since the Unix epoch, as eight bytes.</summary>
    Day,

    /// <summary>A file's inode, size and time of last change, as eight bytes each.</summary>
    Status,

    /// <summary>
    /// Whether nothing has this name. <see cref="Exists"/> also says no for a broken link, and for a path that may not
    /// be looked at.
    /// </summary>
    IsAbsent,
}

/// <summary>
/// One recorded read of the environment or the file system, and its result. A null answer means "not set", "does not
/// exist" or "no".
/// </summary>
public sealed record Observation(Question Question, string Subject, byte[]? Answer);

/// <summary>
/// The only way that toolchain selection reads environment variables and files. It can record every read. A decision
/// that depends on nothing else stays valid, and can be cached, for as long as those reads give the same results.
/// </summary>
public sealed class TrackedEnvironment(bool recordReads = false)
{
    private List<Observation>? observations = recordReads ? [] : null;

    /// <summary>
    /// The recorded reads. Null if recording is off, or if the launch cache was disabled, for example after a read that
    /// cannot be recorded.
    /// </summary>
    public IReadOnlyList<Observation>? Observations => observations;

    /// <summary>
    /// Replacement environment variables, which tests set to run goshim's logic in process. Null uses the real
    /// variables of this process.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Variables { get; init; }

    public RepositoryFiles Files => field ??= new(this);

    /// <summary>The physical working folder, or null if it has been deleted.</summary>
    public string? WorkingFolder
    {
        get => field ??= Observe(Question.WorkingFolder, "", FileReader.WorkingFolder());
        init;
    }

    public string? UserFolder =>
        field ??= Variable(OperatingSystem.IsWindows() ? "USERPROFILE" : "HOME") ?? UserFolderOfAccount();

    public void DisableLaunchCache() => observations = null;

    /// <summary>For a file whose faults are left to Go. A failure gives null, and cannot be recorded.</summary>
    public T? IfReadable<T>(Func<T?> read)
        where T : class => GoShimException.Catching(read, _ =>
        {
            DisableLaunchCache();
            return null;
        });

    /// <returns>Null if the variable is unset or empty. Go also treats the two cases alike.</returns>
    public string? Variable(string name)
    {
        var value = Observe(
            Question.Variable,
            name,
            Variables is null ? ReadVariable(name) : Variables.GetValueOrDefault(name)
        );
        DebugLog.Current?.WriteVariable("read variable", name, value);
        return value == "" ? null : value;
    }

    public bool Exists(string path)
    {
        var exists = FileReader.Exists(path);
        Observe(Question.Exists, path, exists ? "" : null);
        DebugLog.Current?.Write($"look for {path}: {(exists ? "found" : "not there")}");
        return exists;
    }

    /// <summary>True for a folder that is there and cannot be written.</summary>
    public bool IsReadOnlyFolder(string folder)
    {
        // The third test is for a folder that another goshim created between the first two.
        if (FileReader.IsWritableFolder(folder) || !Directory.Exists(folder) || FileReader.IsWritableFolder(folder))
            return false;
        Observe(Question.IsWritable, folder, null);
        return true;
    }

    /// <summary>True if stderr is a terminal.</summary>
    public bool IsWatched()
    {
        var isWatched = OperatingSystem.IsWindows() ? !Console.IsErrorRedirected : Libc.IsTerminal(2);
        if (!isWatched)
            Observe(Question.IsWatched, "", null);
        return isWatched;
    }

    /// <summary>
    /// The current time. Only the day (UTC) is recorded, so a cached decision that uses it stays valid until the day
    /// changes.
    /// </summary>
    public DateTimeOffset NowForToday()
    {
        var now = DateTimeOffset.UtcNow;
        observations?.Add(
            new(Question.Day, "", BitConverter.GetBytes(now.ToUnixTimeSeconds() / TimeSpan.SecondsPerDay))
        );
        return now;
    }

    public string? RealPath(string path) => Observe(Question.RealPath, path, FileReader.RealPath(path));

    public bool IsSameFolder(string left, string right) =>
        Paths.Same(left, right) || (RealPath(left) is { } real && Paths.Same(real, RealPath(right)));

    /// <returns>Null if the path does not exist, or is a folder.</returns>
    public byte[]? Read(string path, int limit)
    {
        if (observations is null)
            return ReadFile(path, limit);
        if (!Exists(path))
            return null;
        var content = ReadFile(path, limit);
        if (content is null)
            DisableLaunchCache();
        else
            observations[^1] = new(Question.Content, path, content);
        return content;
    }

    /// <summary>
    /// The status of a path's target, on Unix. It is recorded, so that one system call shows whether the path has
    /// appeared, gone, or changed its content, its mode or its owner.
    /// </summary>
    /// <returns>
    /// Null only if nothing has that name. A broken link, or a folder that may not be entered, is an error.
    /// </returns>
    public FileStatus? StatusOf(string path)
    {
        if (FileStatus.Behind(path) is not { } status)
        {
            if (FileStatus.Of(path) is not null)
                throw new GoShimException($"cannot read {path}: it is a link that leads to nothing that can be read");
            if (!FileReader.IsAbsent(path))
                throw new GoShimException($"cannot read {path}: permission denied");
            Observe(Question.IsAbsent, path, "");
            DebugLog.Current?.Write($"look for {path}: not there");
            return null;
        }
        // The clock of a file system is coarse, so a second change just after the first may get the same time.
        var changed = DateTimeOffset.UnixEpoch.AddTicks(status.ChangedAt / TimeSpan.NanosecondsPerTick);
        if ((DateTimeOffset.UtcNow - changed).Duration() < TimeSpan.FromSeconds(1))
            DisableLaunchCache();
        long[] answer = [status.Identity.Number, status.Size, status.ChangedAt];
        observations?.Add(new(Question.Status, path, [.. answer.SelectMany(BitConverter.GetBytes)]));
        return status;
    }

    public List<string> Names(string folder)
    {
        var names = FileReader.Names(folder);
        DebugLog.Current?.Write($"list {folder}: {string.Join(' ', names)}");
        if (observations is not null)
            Observe(Question.Names, folder, string.Concat(names.Select(name => name + "/")));
        return names;
    }

    /// <summary>Records nothing, so the caller must have recorded the file's <see cref="StatusOf"/>.</summary>
    internal static byte[]? ReadFile(string path, int limit)
    {
        var content = FileReader.Read(path, limit);
        DebugLog.Current?.Write($"read file {path}: {(content is null ? "not there" : $"{content.Length} bytes")}");
        return content;
    }

    private static unsafe string? ReadVariable(string name) =>
        OperatingSystem.IsWindows()
            ? Environment.GetEnvironmentVariable(name)
            : NativeText.Decode(Libc.GetVariable(NativeText.Encode(name)));

    private string? UserFolderOfAccount()
    {
        DisableLaunchCache();
        return Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) is { Length: > 0 } folder
            ? folder
            : null;
    }

    private string? Observe(Question question, string subject, string? answer)
    {
        observations?.Add(new(question, subject, answer is null ? null : NativeText.Encode(answer)[..^1]));
        return answer;
    }
}
