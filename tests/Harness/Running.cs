using System.Diagnostics;

namespace GoShim.Tests.Harness;

/// <summary>A command that is still running.</summary>
public sealed class Running(string command, Process process)
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(8);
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
        info.StandardOutputEncoding = info.StandardErrorEncoding = Encoding.UTF8;
        if (!OperatingSystem.IsWindows())
            Core.Processes.UnixProcess.CatchBrokenPipes();
        CtrlC.StopIgnoring();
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
        Core.Processes.UnixProcess.Signal(process.Id, signal);
        return this;
    }

    public Result Wait()
    {
        using (process)
        {
            if (!process.WaitForExit(TimeLimit))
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
