using System.Collections.Concurrent;
using GoShim.Core.Host;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Archives;

/// <summary>
/// Trees that are unpacked side by side, and so cannot wait for one another to be installed before they share. Each
/// offers a file as soon as it is whole. Any thread may use this.
/// </summary>
public sealed class Siblings
{
    private const int Turns = 256;

    private readonly Lock[] turns = [.. Enumerable.Range(0, Turns).Select(_ => new Lock())];
    private readonly ConcurrentDictionary<GoRelease, Member> members = [];

    private sealed record Member(string[] Roots)
    {
        public ConcurrentDictionary<string, string> Hashes { get; } = [];
    }

    /// <summary>All of them, once a twin has been a clone; else none.</summary>
    public IEnumerable<GoRelease> Cloned => Twins.HasCloned ? members.Keys : [];

    internal FileCloner Twins { get; } = new();

    /// <summary>Begins a tree, and takes back all that an earlier try at it offered.</summary>
    /// <param name="stagingRoot">Where it is unpacked.</param>
    /// <param name="finalRoot">Where it may move to while the others still unpack.</param>
    internal void Join(GoRelease release, string stagingRoot, string finalRoot)
    {
        members[release] = new([stagingRoot, finalRoot]);
        // Whoever saw an earlier offer must be done before that name is written again, or could link half a file.
        foreach (var turn in turns)
            turn.EnterScope().Dispose();
    }

    /// <summary>Held from looking for a file to offering it, so that two trees do not both write it.</summary>
    internal Lock TurnFor(string name) => turns[(uint)name.GetHashCode(StringComparison.Ordinal) % Turns];

    internal void DownloadCandidate(GoRelease release, FileHash file) =>
        members[release].Hashes[file.Name] = file.Sha256;

    internal IEnumerable<string> RootsWith(FileHash file) =>
        members
            .Select(pair => pair.Value)
            .Where(member => member.Hashes.GetValueOrDefault(file.Name) == file.Sha256)
            .SelectMany(member => member.Roots);
}

/// <summary>One release's place among its siblings.</summary>
public sealed record Sibling(Siblings All, GoRelease Release, string FinalRoot);
