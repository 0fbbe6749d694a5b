using System.Diagnostics;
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

/// <summary>A command that is still running.</summary>
public sealed class Running(string command, Process process)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(8);
    private readonly Task<string> output = Drain(process.StandardOutput, new());
    private readonly StringBuilder errorsSoFar = new();
    private Task<string> errors;

    public int Id => process.Id;
    public bool HasExited => process.HasExited;

    public string ErrSoFar
    {
        get
        {
            lock (errorsSoFar)
                return errorsSoFar.ToString();
        }
    }

    public static Running Start(string command, ProcessStartInfo info)
    {
        info.RedirectStandardInput = info.RedirectStandardOutput = info.RedirectStandardError = true;
        Core.Host.UnixProcess.CatchBrokenPipes();
        var process = Process.Start(info);
        process.StandardInput.Close();
        var running = new Running(command, process);
        running.errors = Drain(process.StandardError, running.errorsSoFar);
        return running;
    }

    /// <summary>Waits for something that must come to pass. The limit only turns a hang into a failure.</summary>
    public static void Until(Func<bool> condition, string what)
    {
        for (var watch = Stopwatch.StartNew(); !condition(); Thread.Sleep(5))
            Assert.True(watch.Elapsed < TimeSpan.FromMinutes(2), $"gave up waiting for {what}");
    }

    public Running Signal(int signal)
    {
        Core.Host.UnixProcess.Signal(process.Id, signal);
        return this;
    }

    public Result Wait()
    {
        using (process)
        {
            if (!process.WaitForExit(Patience))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{command} hung\n{ErrSoFar}");
            }
            return new(command, process.ExitCode, output.Result, errors.Result);
        }
    }

    private static Task<string> Drain(StreamReader reader, StringBuilder text) =>
        Task.Factory.StartNew(
            () =>
            {
                var buffer = new char[4096];
                while (reader.Read(buffer) is > 0 and var read)
                {
                    lock (text)
                        text.Append(buffer, 0, read);
                }
                return text.ToString();
            },
            TaskCreationOptions.LongRunning
        );
}
