using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Configuration;

public enum SettingShape
{
    Text,
    Switch,
    Number,
    List,
}

/// <summary>One key of config.toml.</summary>
/// <param name="Key">The setting's name in the file.</param>
/// <param name="Shape">The type of its value in the file.</param>
/// <param name="Default">Its value when nothing sets it; empty for none.</param>
/// <param name="Meaning">One line for the help.</param>
/// <param name="Check">
/// Validates a value, or one item of a list. Returns null if it is valid, else a description of what is expected.
/// </param>
public sealed record Setting(
    string Key,
    SettingShape Shape,
    string Default,
    string Meaning,
    Func<string, string?> Check
)
{
    public static Setting DefaultRequest { get; } =
        new("default", SettingShape.Text, "stable", "The Go to use outside any project", value =>
            Request.TryParse(value) is null ? "a version or a name, such as stable, 1.27 or 1.27.5" : null
        );

    public static Setting GoLine { get; } =
        new("go-line", SettingShape.Text, "auto", "How the go line of go.mod selects a Go", value =>
            OneOf(value, "auto", "exact", "latest-patch", "minimum")
        );

    public static Setting Oldest { get; } =
        new(
            "oldest",
            SettingShape.Text,
            "",
            "The oldest release that a repository's files may select, or one for each series",
            value =>
                VersionFloors.TryParse(value) is null
                    ? "a version such as 1.26.12, or one for each series, as in 1.26.12,1.27.5"
                    : null
        );

    public static Setting AutoInstall { get; } =
        Switch("auto-install", "on", "Install a missing toolchain on first use");
    public static Setting Offline { get; } = Switch("offline", "off", "Open no network connection");
    public static Setting Locked { get; } = Switch("locked", "off", "Make a missing or stale lock file an error");
    public static Setting FastLaunch { get; } =
        Switch("fast-launch", "on", "On Linux, start Go faster by caching which toolchain was selected");
    public static Setting Reminders { get; } =
        Switch("reminders", "on", "At a terminal, say once a week if the Go in use has a newer patch");
    public static Setting ShareFiles { get; } =
        Switch("share-files", "on", "Store the files that toolchains have in common once, as copy-on-write clones");

    public static Setting Origin { get; } =
        new(
            "origin",
            SettingShape.Text,
            "https://go.dev/dl/",
            "The trusted download page for Go",
            Address.CheckTrusted
        );
    public static Setting Mirror { get; } =
        new("mirror", SettingShape.List, "", "Untrusted copies of the archives, tried in order", Address.Check);

    public static Setting Sources { get; } =
        new("sources", SettingShape.List, "", "Where toolchains are downloaded from, in order", value =>
            OneOf(value, "mirror", "origin", "goproxy")
        );

    public static Setting MicrosoftOrigin { get; } =
        new(
            "microsoft-origin",
            SettingShape.Text,
            "https://aka.ms/golang/release/latest/",
            "The download page of Microsoft's build",
            Address.CheckTrusted
        );

    public static Setting TipUrl { get; } =
        new(
            "tip-url",
            SettingShape.Text,
            "https://go.googlesource.com/go",
            "The git repository that `goshim install tip` builds",
            Address.CheckTrusted
        );

    public static Setting Timeout { get; } =
        new("timeout", SettingShape.Number, "30", "How long a server may send nothing before goshim retries", value =>
            int.TryParse(value, out var seconds) && seconds is >= 1 and <= 86_400
                ? null
                : "a whole number of seconds, from 1 to 86400"
        );

    public static Setting VulnDB { get; } =
        new(
            "vulndb",
            SettingShape.Text,
            "https://vuln.go.dev",
            "The vulnerability database, for audit",
            Address.CheckTrusted
        );
    public static Setting UpdateUrl { get; } =
        new("update-url", SettingShape.Text, "", "Where goshim's own releases are", Address.Check);

    public static Setting UpdateKeys { get; } =
        new("update-keys", SettingShape.List, "", "Public keys that may sign goshim's releases", value =>
            Sha256.IsHex(value) ? null : "an Ed25519 public key: 64 hex digits"
        );

    public static IReadOnlyList<Setting> All { get; } =
    [
        DefaultRequest,
        GoLine,
        Oldest,
        AutoInstall,
        Offline,
        Locked,
        FastLaunch,
        Reminders,
        ShareFiles,
        Origin,
        Mirror,
        Sources,
        MicrosoftOrigin,
        TipUrl,
        Timeout,
        VulnDB,
        UpdateUrl,
        UpdateKeys,
    ];

    /// <summary>
    /// What a value must be, as in "on or off". No setting takes a question mark, so its check says that.
    /// </summary>
    public string Values => Check("?")!;

    public string Variable => "GOSHIM_" + Key.ToUpperInvariant().Replace('-', '_');

    /// <summary>True if the value names a URL or a folder.</summary>
    public bool IsAddress => Key is "origin" or "mirror" or "microsoft-origin" or "tip-url" or "vulndb" or "update-url";

    public static Setting? Find(string key) => All.FirstOrDefault(setting => setting.Key == key);

    /// <summary>Splits a value as it is written in a variable or on the command line.</summary>
    public IReadOnlyList<string> Split(string text) =>
        Shape == SettingShape.List
            ? text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            : [text.Trim()];

    /// <summary>Checks the items, and gives them in their canonical spelling.</summary>
    public IReadOnlyList<string> Validate(IReadOnlyList<string> items, string place)
    {
        foreach (var item in items)
        {
            if (Check(item) is not { } expected)
                continue;
            var shown = IsAddress ? Address.Mention(item, string.Concat(items), "that address") : Wording.Quote(item);
            throw new GoShimException($"{place}: {shown} is not a value for `{Key}`", $"it must be {expected}");
        }
        return Shape == SettingShape.Switch ? [ParseSwitch(items[0])!] : items;
    }

    private static Setting Switch(string key, string initial, string meaning) =>
        new(key, SettingShape.Switch, initial, meaning, value => ParseSwitch(value) is null ? "on or off" : null);

    private static string? ParseSwitch(string value) =>
        value.ToLowerInvariant() switch
        {
            "on" or "true" or "yes" or "1" => "on",
            "off" or "false" or "no" or "0" => "off",
            _ => null,
        };

    private static string? OneOf(string value, params string[] choices) =>
        choices.Contains(value) ? null : $"one of {string.Join(", ", choices)}";
}
