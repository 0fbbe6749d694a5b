using GoShim.Core.Host;
using GoShim.Core.Text;

namespace GoShim.Core.Network;

/// <summary>
/// The logins in .netrc, read as Go reads them: no quoting, no `default`, and the first entry for a host wins.
/// </summary>
public sealed class Netrc
{
    private readonly Dictionary<string, string> logins = new(StringComparer.OrdinalIgnoreCase);

    public static Netrc Load(Surroundings surroundings)
    {
        var path = surroundings.Variable("NETRC");
        if (path is null && surroundings.UserFolder is { } user)
            path =
                OperatingSystem.IsWindows() && File.Exists(Path.Join(user, "_netrc"))
                    ? Path.Join(user, "_netrc")
                    : Path.Join(user, ".netrc");
        return Parse(TextFile.Decode(path is null ? [] : FileReader.Read(path, Limits.SmallFile)).Text);
    }

    public static Netrc Parse(string text)
    {
        var netrc = new Netrc();
        string? machine = null,
            login = null,
            password = null;
        using var words = Words(text).GetEnumerator();
        while (words.MoveNext() && words.Current is not "default" and var key && words.MoveNext())
        {
            (machine, login, password) = key switch
            {
                "machine" => (words.Current, null, null),
                "login" => (machine, words.Current, password),
                "password" => (machine, login, words.Current),
                _ => (machine, login, password),
            };
            if (machine is not null && login is not null && password is not null)
                netrc.logins.TryAdd(machine, $"{login}:{password}");
        }
        return netrc;
    }

    /// <summary>"login:password", or null.</summary>
    public string? For(Uri url) =>
        logins.GetValueOrDefault($"{url.Host}:{url.Port}") ?? logins.GetValueOrDefault(url.Host);

    private static IEnumerable<string> Words(string text)
    {
        var inMacro = false;
        foreach (
            var words in text.Split('\n')
                .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        )
        {
            // A macro's body runs to the next blank line.
            inMacro = words is ["macdef", ..] || (inMacro && words.Length > 0);
            foreach (var word in inMacro || words is [['#', ..], ..] ? [] : words)
                yield return word;
        }
    }
}
