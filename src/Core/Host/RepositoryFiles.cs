using System.Runtime.ExceptionServices;

namespace GoShim.Core.Host;

/// <summary>
/// The files of a repository, as one command sees them: each is read and parsed once, however often it is asked for,
/// and what an edit is about to write is seen as if it were there.
/// </summary>
public sealed class RepositoryFiles(TrackedEnvironment environment)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Seen> seen = [];

    /// <param name="content">Null for a file that is not there.</param>
    private sealed class Seen(byte[]? content)
    {
        public byte[]? Content => content;

        /// <summary>What each reader made of it, or the failure that it met.</summary>
        public Dictionary<Type, object?> Readings => field ??= [];
    }

    /// <returns>Null when nothing, or a folder, is there.</returns>
    public byte[]? Read(string path, int limit = Limits.SmallFile) => Look(path, limit).Content;

    /// <summary>One type has one way of being read.</summary>
    /// <returns>Null when the file is not there.</returns>
    public T? Parsed<T>(string path, int limit, Func<byte[], T?> parse)
        where T : class
    {
        lock (gate)
        {
            var file = Look(path, limit);
            if (file.Content is null)
                return null;
            if (!file.Readings.TryGetValue(typeof(T), out var reading))
                file.Readings[typeof(T)] = reading = Attempt(parse, file.Content);
            (reading as ExceptionDispatchInfo)?.Throw();
            return (T?)reading;
        }
    }

    public bool Exists(string path)
    {
        lock (gate)
            return seen.TryGetValue(path, out var file) ? file.Content is not null : environment.Exists(path);
    }

    /// <param name="content">Null for a file that is to go.</param>
    public void Assume(string path, byte[]? content)
    {
        lock (gate)
            seen[path] = new(content);
    }

    /// <summary>For when another process, or a failed edit, may have made them differ from what was seen.</summary>
    public void Forget()
    {
        lock (gate)
            seen.Clear();
    }

    private static object? Attempt<T>(Func<byte[], T?> parse, byte[] content)
    {
        try
        {
            return parse(content);
        }
        catch (GoShimException failure)
        {
            return ExceptionDispatchInfo.Capture(failure);
        }
    }

    private Seen Look(string path, int limit)
    {
        lock (gate)
        {
            if (!seen.TryGetValue(path, out var file))
                seen[path] = file = new(environment.Read(path, limit));
            return file;
        }
    }
}
