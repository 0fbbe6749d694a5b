namespace GoShim.Core.Sources;

/// <summary>
/// All that resolving and installing need from the network. It reaches them as one lazy value, which a warm launch
/// never makes.
/// </summary>
public sealed record RemoteServices(Catalog Catalog, DownloadFinder DownloadFinder, Downloader Downloader);
