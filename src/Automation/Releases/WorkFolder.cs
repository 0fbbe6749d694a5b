using GoShim.Core.Host;

namespace GoShim.Automation.Releases;

/// <summary>A temporary folder for one build.</summary>
internal sealed class WorkFolder : IDisposable
{
    private readonly string root = Directory.CreateTempSubdirectory("goshim-release-").FullName;

    public string Source => Path.Join(root, "source");
    public string Programs => Path.Join(root, "built");
    public string Rebuilt => Path.Join(root, "rebuilt");

    public void Dispose() => FileMoves.TryDelete(root);
}
