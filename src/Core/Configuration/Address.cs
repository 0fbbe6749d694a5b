namespace GoShim.Core.Configuration;

/// <summary>A URL, or a path on this machine. Its text never shows credentials.</summary>
public sealed record Address
{
    private Address(Uri url) => Url = url;

    private Address(string path) => LocalPath = path;

    /// <summary>With its credentials, if it has any. Null for a path.</summary>
    internal Uri? Url { get; }

    public string? LocalPath { get; }

    public bool IsLocal => LocalPath is not null;

    public string FileName => Path.GetFileName(LocalPath ?? Url!.AbsolutePath);

    /// <summary>The scheme, host and port, as in https://example.com; empty for a path.</summary>
    public string Site => Url?.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped) ?? "";

    /// <summary>With its query, which a message leaves out because it may hold a token. Never with a login.</summary>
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

    // A relative path would be a different place in each folder, and one that a cloned repository could fill.
    public static string? Check(string text) => TryParse(text) is null ? "an http(s) URL or an absolute path" : null;

    /// <summary>
    /// For a place whose word is taken for a hash, which anyone on the way could change over plain HTTP.
    /// </summary>
    public static string? CheckTrusted(string text) =>
        TryParse(text) is { } address && (address.Url is null || IsPrivate(address.Url))
            ? null
            : "an https URL or an absolute path (plain http only on loopback)";

    /// <summary>Hides what stands before an @ in anything but a path, whether or not it parses.</summary>
    public static string Redact(string text)
    {
        var at = text.LastIndexOf('@');
        if (at < 0 || Path.IsPathRooted(text))
            return text;
        var endOfScheme = text.IndexOf("://", 0, at, StringComparison.Ordinal);
        var scheme = endOfScheme < 0 ? "" : text[..(endOfScheme + "://".Length)];
        return $"{scheme}***{text[at..]}";
    }

    /// <summary>The same URL, or template of one, for anyone to see and use.</summary>
    public static string WithoutLogin(string url)
    {
        if (url.Split("://", 2) is not [var scheme, var rest])
            return url;
        var authority = rest.Split('/')[0];
        return $"{scheme}://{rest[(authority.LastIndexOf('@') + 1)..]}";
    }

    /// <summary>
    /// Names an item of a list for an error. A comma in a password splits it, so with a login anywhere in the list no
    /// item is quoted.
    /// </summary>
    public static string Mention(string item, string wholeList) =>
        wholeList.Contains('@') ? "an address" : Wording.Quote(item);

    /// <summary>True if no one between here and there can read or change the traffic.</summary>
    internal static bool IsPrivate(Uri url) => url.Scheme == "https" || url.IsLoopback;

    /// <summary>The address of something below this one, or of a query such as "?mode=json".</summary>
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
