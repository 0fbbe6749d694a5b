using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>The form that a toolchain is published in, which decides the hash that it is known by.</summary>
public enum PublishedForm
{
    /// <summary>The download page's archive, known by its SHA-256.</summary>
    Archive,

    /// <summary>A Go module's zip, known by its h1.</summary>
    Module,
}

/// <summary>
/// A place that toolchains come from. Each member throws a <see cref="SourceException"/> when it cannot answer.
/// </summary>
public interface ISource
{
    PublishedForm Form { get; }

    /// <summary>
    /// False if what <see cref="Releases"/> gave may leave out newer releases that the source could serve.
    /// </summary>
    bool ListsAll => true;

    /// <summary>Lists what it has.</summary>
    /// <param name="request">If given, the list need only be long enough to answer this.</param>
    /// <param name="platform">Null for any.</param>
    IReadOnlyList<GoRelease> Releases(Request? request, Platform? platform);

    /// <summary>
    /// Makes an offer. If <paramref name="use"/> fails, a source with several addresses may make another.
    /// </summary>
    void Serve(DownloadRequest downloadRequest, Action<DownloadCandidate> use);
}
