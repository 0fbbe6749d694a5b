namespace GoShim.Core.Host;

public enum Question : byte
{
    Variable = 1,
    WorkingFolder,
    Exists,
    Content,
    Names,
    RealPath,

    /// <summary>
    /// Noted only when it is not, since a folder that stops being writable still serves the same launch.
    /// </summary>
    IsWritable,

    /// <summary>
    /// Never asked by selection. A record keeps a real path that has no link in it as one of these for each part.
    /// </summary>
    IsNoLink,

    /// <summary>
    /// Whether stderr is a terminal. Noted only when it is not: what serves a person serves an editor too.
    /// </summary>
    IsWatched,

    /// <summary>Its answer is the number of the day, as eight bytes.</summary>
    Day,
}

/// <summary>One thing that was asked of the machine, and the answer. A null answer means "there is none".</summary>
public sealed record Observation(Question Question, string Subject, byte[]? Answer);

/// <summary>
/// The one way that selection sees variables and files. It can note all that it was asked, and a decision
/// that reads nothing else holds for as long as those answers do.
/// </summary>
public sealed class TrackedEnvironment(bool recordReads = false)
{
    private List<Observation>? observations = recordReads ? [] : null;

    /// <summary>Null if no notes were taken, or something was read that they cannot express.</summary>
    public IReadOnlyList<Observation>? Observations => observations;

    /// <summary>Tests set this to run goshim's rules in process. Null for the variables of this process.</summary>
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

    /// <returns>Null when it is unset or empty, as Go treats it.</returns>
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
        if (FileReader.IsWritableFolder(folder) || !Directory.Exists(folder))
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

    /// <summary>The time, for a decision that need not be made again until tomorrow.</summary>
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

    /// <returns>Null when nothing, or a folder, is there.</returns>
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

    public List<string> Names(string folder)
    {
        var names = FileReader.Names(folder);
        DebugLog.Current?.Write($"list {folder}: {string.Join(' ', names)}");
        if (observations is not null)
            Observe(Question.Names, folder, string.Concat(names.Select(name => name + "/")));
        return names;
    }

    private static byte[]? ReadFile(string path, int limit)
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
