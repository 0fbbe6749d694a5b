using GoShim.Core;
using GoShim.Core.Files;

namespace GoShim.Automation.Releases;

/// <summary>A temporary folder for one build.</summary>
internal sealed class WorkFolder : IDisposable
{
    private readonly string root = Directory.CreateTempSubdirectory("goshim-release-").FullName;

    public string Source => Path.Join(root, "source");
    public string Programs => Path.Join(root, "built");
    public string Rebuilt => Path.Join(root, "rebuilt");

    /// <summary>The same failure, with the export's paths turned into those of the user's checkout.</summary>
    public GoShimException InTermsOf(GitCheckout checkout, GoShimException failure)
    {
        var top = Paths.Clean(checkout.Top);
        return new(failure.Message.Replace(Source, top), failure.Hint?.Replace(Source, top));
    }

    public void Dispose() => FileMoves.TryDelete(root);
}
