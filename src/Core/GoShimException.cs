namespace GoShim.Core;

/// <summary>A failure that the user can act on: what went wrong, and what to do next.</summary>
public class GoShimException(string message, string? hint = null, Exception? cause = null) : Exception(message, cause)
{
    public const string CheckPermissions =
        "check that you may write there, or set GOSHIM_HOME to a folder that you can write";

    /// <summary>
    /// What the user should do next. A caller that has more context may replace the hint with a better one.
    /// </summary>
    public string? Hint { get; set; } = hint;

    /// <summary>The message and the hint together, for a row of a table.</summary>
    public string WithHint => Hint is null ? Message : $"{Message}; {Hint}";

    /// <summary>True for an exception that reports a failed file operation, as opposed to a bug.</summary>
    public static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>True for a file error that says something about the file, unlike a lack of descriptors.</summary>
    public static bool IsFaultOfFile(Exception error) =>
        IsFileError(error) && OutOfResourcesException.Behind(error) is null;

    /// <summary>True for any failure that has a message for the user.</summary>
    public static bool IsExpected(Exception error) =>
        error is GoShimException || IsFileError(error) || OutOfResourcesException.Behind(error) is not null;

    /// <summary>Does some work, and turns any failure that has a message for the user into a result.</summary>
    public static T Catching<T>(Func<T> work, Func<GoShimException, T> onFailure)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (IsExpected(error))
        {
            return onFailure(From(error));
        }
    }

    /// <summary>Looks up something whose failure need not stop the command, and gives null after one.</summary>
    public static T? IgnoringErrors<T>(Func<T?> look)
        where T : class => Catching(look, _ => null);

    public static GoShimException From(Exception error) =>
        error switch
        {
            _ when OutOfResourcesException.Behind(error) is { } exhausted => exhausted,
            GoShimException known => known,
            NoLinksException => new(error.Message, "set GOSHIM_HOME to a folder on another disk", error),
            IOException failure when IsDiskFull(failure) => new(
                error.Message,
                "free some disk space (`goshim gc` removes unused toolchains), or set GOSHIM_HOME to a larger disk",
                error
            ),
            _ => new(error.Message, CheckPermissions, error),
        };

    /// <summary>On Unix the HResult of an I/O error is its errno, and on Windows it wraps the Win32 error.</summary>
    private static bool IsDiskFull(IOException error)
    {
        const int NoSpace = 28;
        const int QuotaOnLinux = 122;
        const int QuotaOnMacOS = 69;
        const int DiskFullOnWindows = unchecked((int)0x80070070);
        const int HandleDiskFullOnWindows = unchecked((int)0x80070027);
        if (OperatingSystem.IsWindows())
            return error.HResult is DiskFullOnWindows or HandleDiskFullOnWindows;
        return error.HResult == NoSpace || error.HResult == (OperatingSystem.IsLinux() ? QuotaOnLinux : QuotaOnMacOS);
    }
}

/// <summary>
/// A file was written by a newer goshim. Such a file is refused, and is never treated as a damaged file.
/// </summary>
public sealed class NewerFormatException(string message) : GoShimException(message, "run `goshim selfupdate`");

/// <summary>
/// The file system has no symbolic links. It is a file error, so work that can do without a link goes on.
/// </summary>
public sealed class NoLinksException(string message) : IOException(message);
