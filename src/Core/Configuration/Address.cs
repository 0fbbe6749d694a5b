namespace GoShim.Core.Configuration;

/// <summary>
/// A URL, or a local path. <see cref="ToString"/> is the text for every message, report, trace and receipt.
/// </summary>
public sealed record Address
{
    /// <summary>Stands for a part of an address that is not shown.</summary>
    public const string Mask = "***";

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

    /// <summary>The address with its whole path, and no login or query. It is data, and not for a message.</summary>
    public string Plain => LocalPath ?? Site + Url!.AbsolutePath;

    /// <summary>The start of the URL's path that is never shown.</summary>
    private string HiddenPath { get; init; } = "";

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
    /// For text that may not be a valid URL, such as a git address: masks the login (the text before the last @) and
    /// the query. An absolute path is returned unchanged.
    /// </summary>
    public static string Redact(string text)
    {
        if (Path.IsPathRooted(text))
            return text;
        var at = text.LastIndexOf('@');
        var query = text.IndexOf('?');
        var beforeQuery = query < 0 ? text : text[..(query + 1)] + Mask;
        if (at < 0)
            return beforeQuery;
        var endOfScheme = text.IndexOf("://", 0, at, StringComparison.Ordinal);
        var scheme = endOfScheme < 0 ? "" : text[..(endOfScheme + "://".Length)];
        // An @ after a ? may end a password or be part of a query, so neither side is shown.
        return query >= 0 && query < at ? scheme + Mask : scheme + Mask + beforeQuery[at..];
    }

    /// <summary>In another program's output, shows only the host of each URL on a server that the user named.</summary>
    /// <param name="named">Text that holds those servers' names, such as the value of GOPROXY.</param>
    public static string RedactWithin(string output, string named)
    {
        var words = output.Split([' ', '\t', '\r', '\n', '"', '\'']).Select(word => word.TrimEnd(':'));
        foreach (var word in words.OrderByDescending(word => word.Length))
        {
            if (
                TryParse(word) is { Url: { } url } address
                && named.Contains(url.Host, StringComparison.OrdinalIgnoreCase)
            )
                output = output.Replace(word, $"{address.WithHiddenPath()}", StringComparison.Ordinal);
        }
        return output;
    }

    /// <summary>The URL, or URL template, with its login removed, so that it can be shared.</summary>
    public static string WithoutLogin(string url)
    {
        if (url.Split("://", 2) is not [var scheme, var rest])
            return url;
        var authority = rest.Split('/')[0];
        return $"{scheme}://{rest[(authority.LastIndexOf('@') + 1)..]}";
    }

    public static string WithMaskedLogin(string url) =>
        WithoutLogin(url).Split("://", 2) is [var scheme, var rest] && url != $"{scheme}://{rest}"
            ? $"{scheme}://{Mask}@{rest}"
            : url;

    /// <summary>
    /// Describes one item of a comma-separated list in an error message. A comma in a password splits the password
    /// across items, so if the list contains a login anywhere, no item is quoted. The same goes for a query and a path,
    /// which may hold a token.
    /// </summary>
    /// <param name="unquoted">What to call an item that is not quoted.</param>
    public static string Mention(string item, string wholeList, string unquoted) =>
        wholeList.AsSpan().ContainsAny('@', '?') || item.Contains('/') ? unquoted : Wording.Quote(item);

    /// <summary>True if nobody on the network path can read or change the traffic: HTTPS, or loopback.</summary>
    internal static bool IsPrivate(Uri url) => url.Scheme == "https" || url.IsLoopback;

    /// <summary>Appends a relative path, or a query such as "?mode=json", to this address.</summary>
    public Address Join(string relative)
    {
        if (Url is null)
            return new(Path.Join(LocalPath, relative));
        var folder = Url.GetLeftPart(UriPartial.Path).TrimEnd('/');
        return new(new Uri($"{folder}/{relative}")) { HiddenPath = HiddenPath };
    }

    /// <summary>
    /// For an address that the user configured: some registries put a token in the path. What <see cref="Join"/> adds
    /// later is still shown.
    /// </summary>
    public Address WithHiddenPath() => this with { HiddenPath = Url?.AbsolutePath.TrimEnd('/') ?? "" };

    /// <summary>Hides the path up to the file's name.</summary>
    public Address WithHiddenFolder() =>
        this with
        {
            HiddenPath = Url?.AbsolutePath[..Url.AbsolutePath.LastIndexOf('/')] ?? "",
        };

    /// <summary>
    /// Where a request for this address now goes. A redirect's path may repeat a token, or be signed.
    /// </summary>
    internal Address LeadingTo(Uri url) => url == Url ? this : new Address(url).WithHiddenPath();

    /// <summary>Leaves out the login, the query and the hidden path.</summary>
    public override string ToString()
    {
        if (HiddenPath == "")
            return Plain;
        var path = Url!.AbsolutePath;
        var shownPath = path.StartsWith(HiddenPath, StringComparison.Ordinal) ? path[HiddenPath.Length..] : "";
        return $"{Site}/{Mask}{shownPath}";
    }
}
