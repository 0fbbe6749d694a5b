namespace GoShim.Tests;

/// <summary>Keeps what goshim would have said.</summary>
public sealed class Transcript : Core.IReporter
{
    public List<string> Lines { get; } = [];

    public void Notice(string message) => Lines.Add(message);

    public void Warn(string message, string hint = null) => Lines.Add(message);

    public void ShowProgress(string label, long done, long total) { }

    public void EndProgress(string label) { }
}
