using System.Collections.Concurrent;
using GoShim.Core.Files;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Archives;

/// <summary>
/// Toolchain trees that are unpacked in parallel. They cannot wait until one of them is installed before they share
/// files, so each tree publishes a file to the others as soon as the file is completely written. This class is
/// thread-safe.
/// </summary>
public sealed class Siblings
{
    private const int Turns = 256;

    private readonly Lock[] turns = [.. Enumerable.Range(0, Turns).Select(_ => new Lock())];
    private readonly ConcurrentDictionary<GoRelease, Member> members = [];

    private sealed record Member(string[] Roots)
    {
        public ConcurrentDictionary<string, FileHash> Hashes { get; } = [];
    }

    /// <summary>The releases of all the trees, if at least one file was cloned. Otherwise empty.</summary>
    public IEnumerable<GoRelease> Cloned => Cloner.HasCloned ? members.Keys : [];

    internal FileCloner Cloner { get; } = new();

    /// <summary>Registers a tree, and withdraws all files that an earlier attempt to unpack it published.</summary>
    /// <param name="stagingRoot">The folder where the tree is unpacked.</param>
    /// <param name="finalRoot">
    /// The folder that the tree may be moved to while the other trees are still being unpacked.
    /// </param>
    internal void Join(GoRelease release, string stagingRoot, string finalRoot) =>
        members[release] = new([stagingRoot, finalRoot]);

    /// <summary>
    /// The lock to hold from the search for an existing copy of a file until the file is published, so that two trees
    /// do not both write the same file.
    /// </summary>
    internal Lock TurnFor(string name) => turns[(uint)name.GetHashCode(StringComparison.Ordinal) % Turns];

    internal void Publish(GoRelease release, FileHash file) => members[release].Hashes[file.Name] = file;

    internal IEnumerable<string> RootsWith(FileHash file) =>
        members
            .Select(pair => pair.Value)
            .Where(member => member.Hashes.GetValueOrDefault(file.Name) == file)
            .SelectMany(member => member.Roots);
}

/// <summary>One release in a group of toolchains that are unpacked in parallel.</summary>
public sealed record Sibling(Siblings All, GoRelease Release, string FinalRoot);
