using GoShim.Core.Trust;

namespace GoShim.Core.Archives;

/// <summary>A GOROOT that is unpacked, and not installed yet.</summary>
/// <param name="Path">Its folder.</param>
/// <param name="Files">Its files, named from there.</param>
/// <param name="Size">The bytes that the archive unpacked to.</param>
internal sealed record UnpackedRoot(string Path, IReadOnlyList<FileHash> Files, long Size);
