using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Locking;

/// <summary>
/// What a lock file that cannot be read as a whole still knows, as after a merge conflict. Each hash has a line of its
/// own, so each line is read alone. A hash is lost only if its line is damaged, or another line contradicts it.
/// </summary>
public sealed class DamagedLock(string path, string text)
{
    /// <summary>
    /// For each line that can be read, a lock file that holds only that line, and the release of its side.
    /// </summary>
    private List<LockFile> Entries => field ??= [.. MergeConflict.Sides(text).SelectMany(EntriesOf)];

    /// <param name="release">The release whose hashes to keep; null to keep only those of the tools.</param>
    public LockFile Salvage(GoRelease? release)
    {
        var ofRelease = Entries.FindAll(entry => release is not null && entry.Release == release);
        var downloads = Entries.SelectMany(entry => entry.Downloads);
        var commits = Entries.SelectMany(entry => entry.Commits);
        return new(path)
        {
            Release = release,
            Archives = Undisputed(ofRelease.SelectMany(entry => entry.Archives)),
            Modules = Undisputed(ofRelease.SelectMany(entry => entry.Modules)),
            Tools = Undisputed(Entries.SelectMany(entry => entry.Tools)),
            Downloads = Undisputed(downloads, download => download.Url, download => download.Sha256),
            Commits = Undisputed(commits, each => $"{each.Tool} {each.Git} {each.Ref}", each => each.Commit),
        };
    }

    private static Dictionary<string, string> Undisputed(IEnumerable<KeyValuePair<string, string>> hashes) =>
        new(Undisputed(hashes, pair => pair.Key, pair => pair.Value));

    private static List<T> Undisputed<T>(IEnumerable<T> entries, Func<T, string> subject, Func<T, string> hash) =>
        [
            .. entries
                .Distinct()
                .GroupBy(subject)
                .Where(rivals => rivals.DistinctBy(hash).Count() == 1)
                .SelectMany(rivals => rivals),
        ];

    private IEnumerable<LockFile> EntriesOf(List<string> lines)
    {
        GoRelease? release = null;
        var table = "";
        foreach (var line in lines.Select(line => line.Trim()).Where(line => line != ""))
        {
            if (line.StartsWith('['))
                table = line;
            else if (table == "[toolchain]")
                release = TryParse($"[toolchain]\nrequest = ''\n{line}")?.Release ?? release;
            else if (TryParse($"[toolchain]\nrequest = ''\nrelease = 'go1.21.0'\n{table}\n{line}") is { } entry)
                yield return entry with
                {
                    Release = release,
                };
        }
    }

    private LockFile? TryParse(string tables) =>
        GoShimException.IgnoringErrors(() => LockFile.Parse(path, Encoding.UTF8.GetBytes($"format = 1\n{tables}\n")));
}
