using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>The form that a toolchain is published in, which decides the kind of hash that verifies it.</summary>
public enum PublishedForm
{
    /// <summary>The download page's archive, verified by its SHA-256.</summary>
    Archive,

    /// <summary>A Go module's zip, verified by its h1 hash.</summary>
    Module,
}

/// <summary>
/// A place that toolchains come from. Each member throws a <see cref="SourceException"/> when it cannot answer.
/// </summary>
public interface ISource
{
    PublishedForm Form { get; }

    /// <summary>
    /// False if the result of <see cref="Releases"/> may leave out newer releases that the source could serve.
    /// </summary>
    bool ListsAll => true;

    /// <summary>Lists the releases that the source has.</summary>
    /// <param name="request">If given, the list need only be long enough to answer this.</param>
    /// <param name="platform">Null for any.</param>
    IReadOnlyList<GoRelease> Releases(Request? request, Platform? platform);

    /// <summary>
    /// Passes a download candidate to <paramref name="use"/>. If the callback fails, a source with several addresses
    /// may call it again with another candidate.
    /// </summary>
    void Serve(DownloadRequest downloadRequest, Action<DownloadCandidate> use);
}
