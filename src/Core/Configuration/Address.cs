namespace GoShim.Core.Configuration;

/// <summary>A URL, or a local path. <see cref="ToString"/> never shows credentials.</summary>
public sealed record Address
{
    private Address(Uri url) => Url = url;

    private Address(string path) => LocalPath = path;

    /// <summary>The URL, including any credentials. Null for a path.</summary>
    internal Uri? Url { get; }

    public string? LocalPath { get; }

    public bool IsLocal => LocalPath is not null;

    public string FileName => Path.GetFileName(LocalPath ?? Url!.AbsolutePath);

    /// <summary>The scheme, host and port, as in https://example.com; empty for a path.</summary>
    public string Site => Url?.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped) ?? "";

    /// <summary>
    /// The address including its query, but never its login. Messages leave out the query, because it may hold a token.
    /// </summary>
    public string Whole => LocalPath ?? Url!.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);

    public static Address? TryParse(string text)
    {
        if (!text.Contains("://", StringComparison.Ordinal))
            return Path.IsPathFullyQualified(text) ? new(text) : null;
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url))
            return null;
        if (url.Scheme is "http" or "https")
            return new(url);
        return url.IsFile && !url.LocalPath.Contains('\0') ? new(url.LocalPath) : null;
    }

    public static Address Parse(string text) =>
        TryParse(text)
        ?? throw new GoShimException(
            $"{Wording.Quote(Redact(text))} is not a URL or a folder",
            $"it must be {Check(text)}"
        );

    // A relative path is refused: it would mean a different place in each working folder, and a cloned repository could
    // supply the files there.
    public static string? Check(string text) => TryParse(text) is null ? "an http(s) URL or an absolute path" : null;

    /// <summary>
    /// Checks an address that goshim trusts to supply hashes. Plain HTTP is refused except on loopback, because anyone
    /// on the network path could change a hash.
    /// </summary>
    public static string? CheckTrusted(string text) =>
        TryParse(text) is { } address && (address.Url is null || IsPrivate(address.Url))
            ? null
            : "an https URL or an absolute path (plain http only on loopback)";

    /// <summary>
    /// Masks the login (the text before the last @), even if the text is not a valid URL. An absolute path is returned
    /// unchanged.
    /// </summary>
    public static string Redact(string text)
    {
        var at = text.LastIndexOf('@');
        if (at < 0 || Path.IsPathRooted(text))
            return text;
        var endOfScheme = text.IndexOf("://", 0, at, StringComparison.Ordinal);
        var scheme = endOfScheme < 0 ? "" : text[..(endOfScheme + "://".Length)];
        return $"{scheme}***{text[at..]}";
    }

    /// <summary>The URL, or URL template, with its login removed, so that it can be shared.</summary>
    public static string WithoutLogin(string url)
    {
        if (url.Split("://", 2) is not [var scheme, var rest])
            return url;
        var authority = rest.Split('/')[0];
        return $"{scheme}://{rest[(authority.LastIndexOf('@') + 1)..]}";
    }

    /// <summary>
    /// Describes one item of a comma-separated list in an error message. A comma in a password splits the password
    /// across items, so if the list contains a login anywhere, no item is quoted. The same goes for a query, which may
    /// hold a token.
    /// </summary>
    public static string Mention(string item, string wholeList) =>
        wholeList.AsSpan().ContainsAny('@', '?') ? "an address" : Wording.Quote(item);

    /// <summary>True if nobody on the network path can read or change the traffic: HTTPS, or loopback.</summary>
    internal static bool IsPrivate(Uri url) => url.Scheme == "https" || url.IsLoopback;

    /// <summary>Appends a relative path, or a query such as "?mode=json", to this address.</summary>
    public Address Join(string relative)
    {
        if (Url is null)
            return new(Path.Join(LocalPath, relative));
        var folder = Url.GetLeftPart(UriPartial.Path).TrimEnd('/');
        return new(new Uri($"{folder}/{relative}"));
    }

    public override string ToString() =>
        LocalPath ?? Url!.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);
}
