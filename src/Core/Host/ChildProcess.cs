using System.ComponentModel;
using System.Diagnostics;

namespace GoShim.Core.Host;

public sealed record ChildResult(int ExitCode, string Output, string Errors)
{
    /// <summary>All that it said, indented to stand below a message.</summary>
    public string Transcript => string.Concat((Errors + Output).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => "\n    " + line.TrimEnd()));
}

/// <summary>Runs a program and waits for it. On cancellation it is interrupted, and killed if it lingers.</summary>
public static class ChildProcess
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5), LastWords = TimeSpan.FromSeconds(1);

    /// <summary>Runs it on goshim's own stdin, stdout and stderr.</summary>
    public static int Run(Command command, CancellationToken cancellation) => Run(command, null, null, cancellation);

    public static ChildResult Capture(Command command, CancellationToken cancellation)
    {
        using MemoryStream output = new(), errors = new();
        var exitCode = Run(command, output, errors, cancellation);
        return new(exitCode, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(errors.ToArray()));
    }

    /// <summary>Runs it with no input and its output copied to the streams, unless they are null.</summary>
    public static int Run(Command command, Stream? output, Stream? errors, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var process = Start(command, redirect: output is not null);
        Task[] copies = [];
        if (output is not null)
        {
            process.StandardInput.Close();
            copies = [Copy(process.StandardOutput.BaseStream, output), Copy(process.StandardError.BaseStream, errors ?? output)];
        }
        try
        {
            process.WaitForExitAsync(cancellation).GetAwaiter().GetResult();
            return process.ExitCode;
        }
        catch (OperationCanceledException)
        {
            Stop(process);
            throw;
        }
        finally
        {
            // Something that it left running may hold the pipes open for ever.
            Task.WaitAny([Task.WhenAll(copies)], LastWords);
        }
    }

    private static Task Copy(Stream from, Stream to) =>
        Task.Factory.StartNew(() => from.CopyTo(to), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static Process Start(Command command, bool redirect)
    {
        var info = new ProcessStartInfo(command.Program, command.Arguments)
        {
            WorkingDirectory = command.Folder ?? "",
            RedirectStandardInput = redirect,
            RedirectStandardOutput = redirect,
            RedirectStandardError = redirect,
        };
        if (command.Folder is not null && !OperatingSystem.IsWindows())
            info.Environment["PWD"] = command.Folder;
        foreach (var (name, value) in command.Changes)
        {
            if (value is null)
                info.Environment.Remove(name);
            else
                info.Environment[name] = value;
        }
        if (!OperatingSystem.IsWindows())
            UnixProcess.CatchBrokenPipes();
        try
        {
            return Process.Start(info)!;
        }
        catch (Win32Exception error)
        {
            throw command.CannotStart(error.NativeErrorCode, new Win32Exception(error.NativeErrorCode).Message);
        }
    }

    private static void Stop(Process process)
    {
        var family = RunningPrograms.Family(process.Id);
        // A terminal sends Ctrl-C to the children itself, and many programs take a second one as "stop cleaning up".
        if (!OperatingSystem.IsWindows() && Interruption.Received is var signal && (signal != Libc.Interrupt || !RunningPrograms.IsInForeground()))
            family.ForEach(member => UnixProcess.Signal(member, signal ?? Libc.Terminate));

        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Grace; Thread.Sleep(20))
        {
            family.RemoveAll(member => !RunningPrograms.IsAlive(member));
            if (process.HasExited && family.Count == 0)
                return;
        }
        process.Kill(entireProcessTree: true);
        if (!OperatingSystem.IsWindows())
            family.ForEach(member => UnixProcess.Signal(member, Libc.Kill));
        process.WaitForExit(LastWords);
    }
}
