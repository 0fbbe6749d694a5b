namespace GoShim.Core;

/// <summary>
/// Receives goshim's notices, warnings and progress. These are not a command's results, so they never go to stdout.
/// </summary>
public interface IReporter
{
    void Notice(string message);

    void Warn(string message, string? hint = null);

    /// <summary>
    /// Shows the progress of a download, if a person is watching the output. The total is 0 when it is unknown.
    /// </summary>
    void ShowProgress(string label, long done, long total);

    void EndProgress(string label);
}
