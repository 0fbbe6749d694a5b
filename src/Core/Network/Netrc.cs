using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Text;

namespace GoShim.Core.Network;

/// <summary>
/// The logins in .netrc, read as Go reads them: no quoting, no `default`, and the first entry for a machine wins. A
/// machine may have a port and a path.
/// </summary>
public sealed class Netrc
{
    private readonly Dictionary<string, Grant> grants = [];

    public static Netrc Load(TrackedEnvironment environment)
    {
        var path = environment.Variable("NETRC") ?? DefaultPath(environment.UserFolder);
        var bytes = path is null ? null : FileReader.Read(path, Limits.SmallFile);
        return Parse(TextFile.Decode(bytes).Text);
    }

    public static Netrc Parse(string text)
    {
        var netrc = new Netrc();
        string? machine = null,
            login = null,
            password = null;
        using var words = Words(text).GetEnumerator();
        while (words.MoveNext())
        {
            var key = words.Current;
            if (key == "default" || !words.MoveNext())
                break;
            if (key == "machine")
                (machine, login, password) = (words.Current, null, null);
            else if (key == "login")
                login = words.Current;
            else if (key == "password")
                password = words.Current;

            if (machine is not null && login is not null && password is not null)
                netrc.Add(machine, $"{login}:{password}");
        }
        return netrc;
    }

    /// <summary>
    /// The logins that apply to the URL. Unlike in Go, an entry with only a host name also matches that host on any
    /// port, if no more specific entry matches.
    /// </summary>
    internal IEnumerable<Grant> GrantsFor(Uri url)
    {
        var closer = grants.Values.Where(grant => grant.Covers(url)).ToList();
        return closer.Count == 0 && grants.TryGetValue(url.Host, out var anyPort) ? [anyPort] : closer;
    }

    private void Add(string machine, string login)
    {
        var grant = Grant.ForUrl(machine, Credential.Basic(login));
        grants.TryAdd(grant.Prefix, grant);
    }

    private static string? DefaultPath(string? userFolder)
    {
        if (userFolder is null)
            return null;
        var windowsName = Path.Join(userFolder, "_netrc");
        return OperatingSystem.IsWindows() && File.Exists(windowsName) ? windowsName : Path.Join(userFolder, ".netrc");
    }

    private static IEnumerable<string> Words(string text)
    {
        var inMacro = false;
        foreach (var line in text.Split('\n'))
        {
            var words = TextFile.Words(line);
            // A macro's body runs to the next blank line.
            inMacro = words is ["macdef", ..] || (inMacro && words.Length > 0);
            var isComment = words is [['#', ..], ..];
            if (inMacro || isComment)
                continue;
            foreach (var word in words)
                yield return word;
        }
    }
}
