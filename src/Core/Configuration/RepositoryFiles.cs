using System.Runtime.ExceptionServices;
using GoShim.Core.Files;

namespace GoShim.Core.Configuration;

/// <summary>
/// A cache of a repository's files for one command. Each file is read and parsed only once. Content that an edit is
/// about to write is returned as if it were already on disk.
/// </summary>
public sealed class RepositoryFiles(TrackedEnvironment environment)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Seen> seen = [];

    /// <summary>For each path that was looked at, a test of whether the disk still gives the same answer.</summary>
    private readonly Dictionary<string, Func<bool>> isUnchanged = [];

    private Func<string, bool>? isHidden;

    /// <param name="content">Null if the file does not exist.</param>
    private sealed class Seen(byte[]? content)
    {
        public byte[]? Content => content;

        /// <summary>The result of each parser, or the exception that it threw, keyed by the result's type.</summary>
        public Dictionary<Type, object?> Readings => field ??= [];
    }

    /// <returns>Null if the path does not exist, or is a folder.</returns>
    public byte[]? Read(string path, int limit = Limits.SmallFile) => Look(path, limit).Content;

    /// <summary>
    /// Parses the file once. The result is cached by its type, so all callers that ask for the same type must pass the
    /// same parser.
    /// </summary>
    /// <returns>Null if the file does not exist.</returns>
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
        {
            if (seen.TryGetValue(path, out var file))
                return file.Content is not null;
            var exists = environment.Exists(path);
            isUnchanged.TryAdd(path, () => FileReader.Exists(path) == exists);
            return exists;
        }
    }

    /// <summary>A file that has changed on disk since it was read; null if none has.</summary>
    public string? FirstChanged()
    {
        lock (gate)
            return isUnchanged.Keys.FirstOrDefault(path => !isUnchanged[path]());
    }

    /// <param name="content">The content that an edit will write. Null if the edit will delete the file.</param>
    public void Assume(string path, byte[]? content)
    {
        lock (gate)
            seen[path] = new(content);
    }

    /// <summary>Does some work in which the hidden files seem not to exist.</summary>
    public T Without<T>(Func<string, bool> hidden, Func<T> work)
    {
        isHidden = hidden;
        try
        {
            return work();
        }
        finally
        {
            isHidden = null;
        }
    }

    /// <summary>
    /// Clears the cache. Call this when another process, or a failed edit, may have made the files differ from the
    /// cache.
    /// </summary>
    public void Forget()
    {
        lock (gate)
        {
            seen.Clear();
            isUnchanged.Clear();
        }
    }

    /// <summary>Compares two files' contents, where null stands for a file that does not exist.</summary>
    public static bool IsSame(byte[]? left, byte[]? right) =>
        left is null == right is null && left.AsSpan().SequenceEqual(right);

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
            {
                var content = environment.Read(path, limit);
                isUnchanged[path] = () => IsSame(FileReader.Read(path, limit), content);
                seen[path] = file = new(content);
            }
            return file.Content is not null && isHidden?.Invoke(path) == true ? new(content: null) : file;
        }
    }
}
