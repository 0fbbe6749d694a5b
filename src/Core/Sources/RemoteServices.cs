namespace GoShim.Core.Sources;

/// <summary>
/// The network services that resolving and installing need. They are passed as one lazy value, so a launch of an
/// installed toolchain never creates them.
/// </summary>
public sealed record RemoteServices(
    Catalog Catalog,
    DownloadFinder DownloadFinder,
    Downloader Downloader,
    PublishedHashes PublishedHashes
);
