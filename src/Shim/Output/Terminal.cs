using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Streams;
using GoShim.Core.Text;
using GoShim.Core.Tracing;

namespace GoShim.Shim.Output;

/// <summary>
/// stdout for results, stderr for everything else. On Unix this class writes to the file descriptors directly, because
/// System.Console would start a thread, and send its own escape codes to the terminal.
/// </summary>
internal sealed class Terminal : IReporter
{
    private const int BadDescriptor = 9;
    private readonly Lock gate = new();

    // Check this before any file is opened. If stderr is closed, the next opened file gets descriptor 2, and messages
    // must not be written into that file.
    private readonly Destination stderr = ExamineStderr();

    private ProgressLines? progress;
    private HashSet<string>? warnings;

    private enum Destination
    {
        Terminal,
        FileOrPipe,
        Closed,
    }

    /// <summary>True once anything has gone to stderr.</summary>
    public bool HasWrittenToStderr { get; private set; }

    public Stream Results =>
        field ??= OperatingSystem.IsWindows() ? Console.OpenStandardOutput() : new WriteOnlyStream(WriteResults);

    public Stream Errors
    {
        get => field ??= OperatingSystem.IsWindows() ? Console.OpenStandardError() : new WriteOnlyStream(WriteToStderr);
        init;
    }

    private bool IsLive => stderr == Destination.Terminal && Environment.GetEnvironmentVariable("TERM") != "dumb";

    // The old Windows console shows escape codes as text; Windows Terminal, which sets WT_SESSION, does not.
    private bool HasEscapes =>
        IsLive && (!OperatingSystem.IsWindows() || Environment.GetEnvironmentVariable("WT_SESSION") is not null);

    private bool HasColour => HasEscapes && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public void Print(string text) => PrintExactly(SafeText.Printable(text));

    public void Print(JsonNode json) => PrintExactly(SafeText.InJson(JsonWriting.Format(json)));

    /// <summary>
    /// Prints text without escaping it. For output that a program will read, and that is already quoted for that
    /// program.
    /// </summary>
    public void PrintExactly(string text)
    {
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
            Console.Out.Write(text);
        else
            Results.Write(NativeText.Encode(text).AsSpan(..^1));
    }

    /// <summary>Writes to stderr with no prefix.</summary>
    public void Tell(string text) => Say("", "", text.TrimEnd('\n'), null);

    public void Notice(string message) => Say("goshim: ", "1", message, null);

    /// <summary>Shows each distinct warning once, even if a command finds the same problem several times.</summary>
    public void Warn(string message, string? hint = null)
    {
        lock (gate)
        {
            if ((warnings ??= []).Add(message))
                Say("goshim: warning: ", "1;33", message, hint);
        }
    }

    public void Error(GoShimException error)
    {
        DebugLog.Current?.Write($"error: {error.Message}");
        if (error.InnerException is { } cause)
            DebugLog.Current?.WriteUnexpected(cause);
        Say("goshim: ", "1;31", error.Message, error.Hint);
    }

    /// <summary>Asks for confirmation at a terminal. Without a terminal, the answer is no.</summary>
    public bool Confirm(string question)
    {
        var canAnswer = OperatingSystem.IsWindows() ? !Console.IsInputRedirected : Libc.IsTerminal(0);
        if (stderr != Destination.Terminal || !canAnswer)
            return false;
        WriteErrors($"{SafeText.Printable(question)} [y/N] ");
        using var input = OperatingSystem.IsWindows()
            ? Console.In
            : new StreamReader(new FileStream(new(0, ownsHandle: false), FileAccess.Read, bufferSize: 0));
        return input.ReadLine()?.Trim().ToLowerInvariant() is "y" or "yes";
    }

    public void ShowProgress(string label, long done, long total)
    {
        if (stderr != Destination.Terminal)
            return;
        lock (gate)
        {
            if (IsLive)
                progress ??= new(HasEscapes);
            WriteErrors(progress?.Show(SafeText.Printable(label), done, total) ?? "");
        }
    }

    public void EndProgress(string label)
    {
        lock (gate)
            WriteErrors(progress?.End(SafeText.Printable(label)) ?? "");
    }

    private static Destination ExamineStderr()
    {
        if (OperatingSystem.IsWindows())
            return Console.IsErrorRedirected ? Destination.FileOrPipe : Destination.Terminal;
        if (Libc.IsTerminal(2))
            return Destination.Terminal;
        return Libc.LastError == BadDescriptor ? Destination.Closed : Destination.FileOrPipe;
    }

    private static void WriteResults(ReadOnlySpan<byte> bytes)
    {
        const int ReaderLeft = 32;
        if (!Libc.WriteAll(1, bytes) && Libc.LastError != ReaderLeft)
            throw new GoShimException(Libc.Failure("cannot write the results").Message, "check where stdout leads");
    }

    private void WriteToStderr(ReadOnlySpan<byte> bytes)
    {
        if (stderr != Destination.Closed)
            Libc.WriteAll(2, bytes);
    }

    private void Say(string prefix, string colour, string message, string? hint)
    {
        lock (gate)
        {
            HasWrittenToStderr = true;
            var lead = prefix != "" && HasColour ? $"\e[{colour}m{prefix}\e[0m" : prefix;
            var hintLine = hint is null ? "" : $"  hint: {SafeText.Printable(hint)}\n";
            WriteErrors($"{progress?.Erase()}{lead}{SafeText.Printable(message)}\n{hintLine}");
        }
    }

    private void WriteErrors(string text)
    {
        if (OperatingSystem.IsWindows() && stderr == Destination.Terminal)
            Console.Error.Write(text);
        else
            Errors.Write(NativeText.Encode(text).AsSpan(..^1));
    }
}
