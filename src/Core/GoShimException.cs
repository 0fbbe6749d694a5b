namespace GoShim.Core;

/// <summary>A failure that the user can act on: what went wrong, and what to do next.</summary>
public class GoShimException(string message, string? hint = null) : Exception(message)
{
    /// <summary>A caller that knows more of what the user was doing may improve it.</summary>
    public string? Hint { get; set; } = hint;

    /// <summary>True for what the file system throws when it refuses, as opposed to a bug.</summary>
    public static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>True for any failure that has a message for the user.</summary>
    public static bool IsExpected(Exception error) => error is GoShimException || IsFileError(error);

    public static GoShimException From(Exception error) =>
        error switch
        {
            GoShimException known => known,
            _ when error.Message.Contains("space", StringComparison.Ordinal) && error is IOException => new(
                error.Message,
                "free some disk space (`goshim gc` removes unused toolchains), or set GOSHIM_HOME to a larger disk"
            ),
            _ => new(error.Message, "check that you may write there; GOSHIM_HOME moves goshim's own folder"),
        };
}

/// <summary>A file that a later goshim wrote. It is refused, and never taken for a damaged one.</summary>
public sealed class NewerFormatException(string message) : GoShimException(message, "run `goshim selfupdate`");
