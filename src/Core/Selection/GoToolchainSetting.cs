using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>GOTOOLCHAIN, taken apart.</summary>
/// <param name="Value">As it was set.</param>
/// <param name="Name">The toolchain that it names; null for local, auto and path.</param>
/// <param name="Mode">"auto" or "path" when Go may switch; null when it may not.</param>
public sealed record GoToolchainSetting(GoValue Value, Request? Name, string? Mode)
{
    public const string Variable = "GOTOOLCHAIN";

    public static GoToolchainSetting Parse(GoValue value) =>
        value.Text.Split('+', 2) switch
        {
            ["local"] => new(value, null, null),
            [("auto" or "path") and var mode] => new(value, null, mode),
            ["local", ("auto" or "path") and var mode] => new(value, null, mode),
            [var name] when Request.FromToolchainName(name) is { } request => new(value, request, null),
            [var name, ("auto" or "path") and var mode] when Request.FromToolchainName(name) is { } request => new(
                value,
                request,
                mode
            ),
            _ => throw new GoShimException(
                $"{value.Place} is {Wording.Quote(value.Text)}, which Go does not accept",
                $"write a name such as go1.23.5, or {(value.FromFile ? "run `go env -u GOTOOLCHAIN`" : "unset the variable")}"
            ),
        };
}
