namespace GoShim.Core.Network;

public sealed record Header(string Name, string Value);

/// <summary>The HTTP headers that authenticate a request.</summary>
internal sealed class Credential(IReadOnlyList<Header> headers)
{
    private IReadOnlyList<Header> Headers => headers;

    public bool IsEmpty => headers.Count == 0;

    /// <param name="login">"name:password".</param>
    public static string BasicValue(string login) => $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(login))}";

    public static Credential Basic(string login) => new([new("Authorization", BasicValue(login))]);

    public static Credential Bearer(string token) => new([new("Authorization", $"Bearer {token}")]);

    public bool IsSameAs(Credential? other) => other is not null && headers.SequenceEqual(other.Headers);

    public void AddTo(HttpRequestMessage request)
    {
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
    }
}

/// <summary>A credential, and the URLs that it is for.</summary>
/// <param name="Prefix">A host and perhaps a path, with no scheme and no slash at the end.</param>
internal sealed record Grant(string Prefix, Credential Credential)
{
    public static Grant ForUrl(string url, Credential credential)
    {
        var parts = url.Split("://", 2)[^1].TrimEnd('/').Split('/', 2);
        parts[0] = parts[0].ToLowerInvariant();
        return new(string.Join('/', parts), credential);
    }

    /// <summary>
    /// True if the URL is under the prefix. The prefix may include a default port, such as :443, that the URL omits.
    /// </summary>
    public bool Covers(Uri url) => CoversAt(url.Authority, url) || CoversAt($"{url.Host}:{url.Port}", url);

    private bool CoversAt(string authority, Uri url) =>
        $"{authority}{url.AbsolutePath}/".StartsWith($"{Prefix}/", StringComparison.Ordinal);
}
