using System.Text.Json.Nodes;

namespace GoShim.Tests.Harness;

/// <summary>A finished command. Each check shows the exit code, stdout and stderr side by side when it fails.</summary>
public sealed record Result(string Command, int ExitCode, string Out, string Err)
{
    public string Line => Ok().Out.TrimEnd('\r', '\n');
    public string[] Lines => Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    public string[] ErrLines => Err.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    public JsonNode Json => JsonNode.Parse(Out);

    public Result Exits(int code) => Check(ExitCode == code, $"exit code {code}");

    public Result Ok() => Exits(0);

    public Result Silent() => Ok().Check(Err == "", "nothing on stderr");

    public Result Prints(params string[] texts) =>
        texts.Aggregate(this, (_, text) =>
            Check(Out.Contains(text, StringComparison.Ordinal), $"stdout to hold: {text}")
        );

    public Result PrintsOnly(string text) => Check(Out == text, $"stdout to be: {text}");

    public Result Says(params string[] texts) =>
        texts.Aggregate(this, (_, text) =>
            Check(Err.Contains(text, StringComparison.Ordinal), $"stderr to hold: {text}")
        );

    public Result Never(string text) =>
        Check(!(Out + Err).Contains(text, StringComparison.Ordinal), $"no output to hold: {text}");

    /// <summary>One of goshim's own errors: a next step, no stack trace, and nothing on stdout.</summary>
    public Result Fails(params string[] texts) =>
        Exits(1).Says(texts).Says("  hint: ").Never("Exception").Check(Out == "", "nothing on stdout");

    public Result IsMisuse(params string[] texts) =>
        Exits(2).Says(texts).Says("  hint: ").Check(Out == "", "nothing on stdout");

    public Result Check(bool holds, string expectation)
    {
        Assert.True(
            holds,
            $"expected {expectation}\n$ {Command}\nexit code: {ExitCode}\nstdout:\n{Out}\nstderr:\n{Err}"
        );
        return this;
    }
}
