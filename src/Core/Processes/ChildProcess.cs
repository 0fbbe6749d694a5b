using System.ComponentModel;
using System.Diagnostics;
using GoShim.Core.Files;
using GoShim.Core.Tracing;

namespace GoShim.Core.Processes;

public sealed record ChildResult(int ExitCode, string Output, string Errors)
{
    /// <summary>The program's stderr and then its stdout, indented for display below a message.</summary>
    public string Transcript =>
        string.Concat(
            (Errors + Output)
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => "\n    " + line.TrimEnd())
        );
}

/// <summary>
/// Runs a program and waits for it. On cancellation the program is sent a signal, and is killed if it does not exit in
/// time.
/// </summary>
public static class ChildProcess
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5),
        Moment = TimeSpan.FromSeconds(1);

    /// <summary>Runs the command with goshim's own stdin, stdout and stderr.</summary>
    public static int Run(Command command, CancellationToken cancellation) => Run(command, null, null, cancellation);

    public static ChildResult Capture(Command command, CancellationToken cancellation)
    {
        using MemoryStream output = new(),
            errors = new();
        var exitCode = Run(command, output, errors, cancellation);
        return new(exitCode, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(errors.ToArray()));
    }

    /// <summary>
    /// Runs the command with <see cref="Command.Input"/> on its stdin, and copies its stdout and stderr to the streams.
    /// If <paramref name="output"/> is null, it has goshim's own stdin and stdout. If <paramref name="errors"/> is
    /// null, stderr goes where stdout does.
    /// </summary>
    public static int Run(Command command, Stream? output, Stream? errors, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        errors ??= output;
        using var process = Start(command, redirect: output is not null, redirectErrors: errors is not null);
        List<OutputPump> copies = [];
        if (output is not null)
        {
            Feed(process, command.Input);
            copies.Add(new(process.StandardOutput.BaseStream, output));
        }
        if (errors is not null)
            copies.Add(new(process.StandardError.BaseStream, errors));
        try
        {
            process.WaitForExitAsync(cancellation).GetAwaiter().GetResult();
            return process.ExitCode;
        }
        catch (OperationCanceledException)
        {
            if (!Stop(RunningPrograms.Family(process.Id), Grace, () => process.HasExited))
                process.Kill(entireProcessTree: true);
            process.WaitForExit(Moment);
            throw;
        }
        finally
        {
            copies.ForEach(copy => copy.Finish(cancellation));
        }
    }

    /// <summary>
    /// On Linux, makes goshim a subreaper: any process that a child leaves running becomes goshim's own child, so
    /// <see cref="StopStragglers"/> can find it.
    /// </summary>
    public static void AdoptOrphans()
    {
        const int SetChildSubreaper = 36;
        if (OperatingSystem.IsLinux())
            _ = Libc.ControlProcess(SetChildSubreaper, 1);
    }

    /// <summary>
    /// After an interrupt, stops the descendant processes that are still running although goshim's direct children have
    /// exited.
    /// </summary>
    public static void StopStragglers()
    {
        var stragglers = RunningPrograms.Family(Environment.ProcessId).Skip(1).ToList();
        Stop(stragglers, Grace - Interruption.Elapsed, () => true);
    }

    /// <summary>
    /// Writes the input to the child's stdin. The input fits in a pipe's buffer, so the write does not block. A write
    /// error is ignored, because a program need not read its input.
    /// </summary>
    private static void Feed(Process process, string input)
    {
        using var pipe = process.StandardInput.BaseStream;
        FileMoves.Try(() => pipe.Write(Encoding.UTF8.GetBytes(input)));
    }

    private static ProcessStartInfo StartInfoOf(Command command)
    {
        if (!OperatingSystem.IsWindows() || !WindowsCommandLine.IsBatchFile(command.Program))
            return new(command.Program, command.Arguments);
        var (program, arguments) = WindowsCommandLine.ThroughCmd(command);
        return new(program, arguments);
    }

    /// <summary>
    /// When toolchains are installed in parallel, one thread may fork while another is writing a `go`. Until that child
    /// execs, it holds the file open for writing, and the system refuses to run the file.
    /// </summary>
    private static Process StartWhenNotBusy(ProcessStartInfo info)
    {
        const int TextFileBusy = 26;
        const int MostAttempts = 100;
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return Process.Start(info)!;
            }
            catch (Win32Exception error)
                when (error.NativeErrorCode == TextFileBusy && !OperatingSystem.IsWindows() && attempt < MostAttempts)
            {
                Thread.Sleep(TimeSpan.FromMilliseconds(20));
            }
        }
    }

    private static Process Start(Command command, bool redirect, bool redirectErrors)
    {
        if (command.Folder is { } folder && !Directory.Exists(folder))
            throw new GoShimException(
                $"there is no folder {folder} to run {Path.GetFileName(command.Program)} in",
                "create it, or correct `dir`"
            );
        // The arguments are not logged: a publishing program's arguments may hold a credential in any form.
        DebugLog.Current?.Write($"start {command.Program}");
        var info = StartInfoOf(command);
        info.WorkingDirectory = command.Folder ?? "";
        info.RedirectStandardInput = redirect;
        info.RedirectStandardOutput = redirect;
        info.RedirectStandardError = redirectErrors;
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
            return StartWhenNotBusy(info);
        }
        catch (Win32Exception error)
        {
            throw command.CannotStart(error.NativeErrorCode, new Win32Exception(error.NativeErrorCode).Message);
        }
    }

    /// <returns>False if the processes did not exit within the grace period, and had to be killed.</returns>
    private static bool Stop(List<int> family, TimeSpan grace, Func<bool> hasExited)
    {
        var signal = Interruption.Received ?? Libc.Terminate;
        if (family.Count > 0 && !HasReachedChildren(signal))
            family.ForEach(member => UnixProcess.Signal(member, signal));

        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < grace)
        {
            family.RemoveAll(member => !RunningPrograms.IsAlive(member));
            if (hasExited() && family.Count == 0)
                return true;
            Thread.Sleep(20);
        }
        family.ForEach(member => UnixProcess.Signal(member, Libc.Kill));
        return false;
    }

    /// <summary>
    /// True if the children have already received the signal. A terminal sends Ctrl-C directly to them, and many
    /// programs treat a second Ctrl-C as "stop cleaning up".
    /// </summary>
    private static bool HasReachedChildren(int signal) => signal == Libc.Interrupt && RunningPrograms.IsInForeground();
}
