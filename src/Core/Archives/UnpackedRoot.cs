using GoShim.Core.Trust;

namespace GoShim.Core.Archives;

/// <summary>A GOROOT that is unpacked, and not installed yet.</summary>
/// <param name="Path">The GOROOT folder.</param>
/// <param name="Files">The files, with names relative to that folder.</param>
/// <param name="Size">The unpacked size of the archive, in bytes.</param>
internal sealed record UnpackedRoot(string Path, FileHashCollection Files, long Size);
