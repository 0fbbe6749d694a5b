using System.Diagnostics;

namespace GoShim.Acceptance;

/// <summary>A program that was started, and what is expected of it.</summary>
public sealed class Started(Process process, string description)
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(6);
    private readonly Task<string> output = ReadAll(process.StandardOutput);
    private readonly Task<string> errors = ReadAll(process.StandardError);

    public int Id => process.Id;
    public string Output => output.Result.ReplaceLineEndings("\n");

    public static void Expect(bool holds, string expectation)
    {
        if (!holds)
            throw new InvalidOperationException($"expected {expectation}");
    }

    public static void WaitUntil(Func<bool> holds, string expectation) =>
        Expect(SpinWait.SpinUntil(holds, Limit), expectation);

    public Started Exits(int code) => Check(End() == code, $"exit code {code}");

    public Started Succeeds() => Exits(0);

    public Started Fails(string message) => Exits(1).Says(message).Check(Output == "", "nothing on stdout");

    public Started Says(string text) => Check(errors.Result.Contains(text), $"stderr to hold {text}");

    public Started Prints(string text) => Check(Output == text, $"stdout to be {text}");

    public Started IsSilent() => Succeeds().Check(errors.Result == "", "nothing on stderr");

    private static Task<string> ReadAll(StreamReader pipe) =>
        Task.Factory.StartNew(pipe.ReadToEnd, TaskCreationOptions.LongRunning);

    private int End()
    {
        if (process.WaitForExit(Limit))
            return process.ExitCode;
        process.Kill(entireProcessTree: true);
        throw new TimeoutException($"`{description}` did not end");
    }

    private Started Check(bool holds, string expectation)
    {
        var account = $"`{description}` exited with {End()}\nstdout: {Output}\nstderr: {errors.Result}";
        Expect(holds, $"{expectation}, and {account}");
        return this;
    }
}
