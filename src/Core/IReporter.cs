namespace GoShim.Core;

/// <summary>Where goshim's own words go. They are never results, so they never reach stdout.</summary>
public interface IReporter
{
    void Notice(string message);

    void Warn(string message, string? hint = null);

    /// <summary>Shows how far a download is, if anyone is watching. The total is 0 when it is unknown.</summary>
    void ShowProgress(string label, long done, long total);

    void EndProgress(string label);
}
