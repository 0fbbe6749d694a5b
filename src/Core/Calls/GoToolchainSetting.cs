using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Calls;

/// <summary>Whether GOTOOLCHAIN lets the real `go` switch, and where it may look.</summary>
public enum SwitchMode
{
    Never,
    Auto,
    Path,
}

/// <summary>The parsed value of GOTOOLCHAIN.</summary>
/// <param name="Value">The value as the user set it.</param>
/// <param name="Name">The toolchain that it names; null for local, auto and path.</param>
/// <param name="Mode">What follows the plus sign.</param>
public sealed record GoToolchainSetting(GoValue Value, Request? Name, SwitchMode Mode)
{
    public const string Variable = "GOTOOLCHAIN";
    public const string Local = "local";
    public const string Auto = "auto";

    public bool MaySwitch => Mode != SwitchMode.Never;

    /// <summary>The toolchain of a bare NAME, which overrides every project.</summary>
    public Request? Forced => MaySwitch ? null : Name;

    /// <summary>
    /// The toolchain of NAME+auto or NAME+path. It is the default, and the minimum version that a module may select.
    /// </summary>
    public Request? Least => MaySwitch ? Name : null;

    public static GoToolchainSetting Parse(GoValue value)
    {
        var (name, modeWord) = value.Text.Split('+', 2) switch
        {
            ["auto" or "path"] => (Local, value.Text),
            [var first, var second] => (first, second),
            _ => (value.Text, null),
        };
        var mode = modeWord switch
        {
            null => SwitchMode.Never,
            "auto" => SwitchMode.Auto,
            "path" => SwitchMode.Path,
            _ => throw Invalid(value),
        };
        var request = name == Local ? null : Request.FromToolchainName(name) ?? throw Invalid(value);
        return new(value, request, mode);
    }

    public static string Spell(string name, SwitchMode mode) =>
        mode switch
        {
            SwitchMode.Auto => $"{name}+auto",
            SwitchMode.Path => $"{name}+path",
            _ => name,
        };

    /// <summary>The same value with `path` for `auto`, as in go1.24.4+path.</summary>
    /// <returns>Null if the value does not let Go download a toolchain for a module.</returns>
    public static string? WithoutDownloads(string value) =>
        value.Split('+', 2) switch
        {
            [Auto] => "path",
            [var name, Auto] => Spell(name, SwitchMode.Path),
            _ => null,
        };

    private static GoShimException Invalid(GoValue value)
    {
        var undo = value.FromFile ? "run `go env -u GOTOOLCHAIN`" : "unset the variable";
        return new(
            $"{value.Place} is {Wording.Quote(value.Text)}, which Go does not accept",
            $"write a name such as go1.23.5, or {undo}"
        );
    }
}
