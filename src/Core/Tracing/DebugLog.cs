using System.Diagnostics;
using GoShim.Core.Files;
using GoShim.Core.Streams;

namespace GoShim.Core.Tracing;

/// <summary>
/// The trace that GOSHIM_LOG=debug turns on. Write to it as <c>DebugLog.Current?.Write($"...")</c>: while it is off,
/// that does not even build the message.
/// </summary>
public sealed class DebugLog
{
    public const string Variable = "GOSHIM_LOG";
    public const string FileVariable = "GOSHIM_LOG_FILE";

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly LogRedactor redactor = new();
    private readonly Stream output;

    private DebugLog(Stream output) => this.output = output;

    /// <summary>Null while the trace is off. It is set once, when goshim starts.</summary>
    public static DebugLog? Current { get; private set; }

    /// <summary>Turns the trace on if GOSHIM_LOG says so. A trace that cannot be written is only a warning.</summary>
    public static void StartIfWanted(Func<string, string?> variable, Func<Stream> stderr, IReporter reporter)
    {
        var level = variable(Variable);
        if (level is null or "off")
            return;
        if (level != "debug")
        {
            reporter.Warn($"{Variable} is {Wording.Quote(level)}, which is not a log level", "set it to debug or off");
            return;
        }
        var path = variable(FileVariable);
        try
        {
            Current = new(path is null ? stderr() : OpenForAppending(path));
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            reporter.Warn($"cannot write the trace: {error.Message}", $"check {FileVariable}");
        }
    }

    /// <summary>
    /// Writes a message, which must not contain a credential. As a second defence, the values of environment variables
    /// with secret-looking names are masked.
    /// </summary>
    public void Write(string message)
    {
        var prefix = $"goshim[{Environment.ProcessId}] {clock.Elapsed.TotalMilliseconds, 7:0.0} ms  ";
        var lines = redactor.WithoutSecrets(message).Split('\n');
        var text = string.Concat(lines.Select(line => $"{prefix}{WithoutControlCharacters(line)}\n"));
        lock (gate)
            output.Write(NativeText.Encode(text).AsSpan(..^1));
    }

    /// <param name="value">Null if the variable is not set.</param>
    public void WriteVariable(string verb, string name, string? value) =>
        Write($"{verb} {name}: {LogRedactor.ValueOf(name, value)}");

    /// <summary>Writes the type and the stack trace of an error that goshim did not raise itself.</summary>
    public void WriteUnexpected(Exception error) => Write($"unexpected error: {error}");

    private static string WithoutControlCharacters(string line) =>
        string.Concat(line.Select(letter => char.IsControl(letter) ? '?' : letter));

    /// <summary>
    /// Opens the trace file in append mode. Nested `go` calls share the file, so each write must go to the current end
    /// of the file.
    /// </summary>
    private static WriteOnlyStream OpenForAppending(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.Append,
            Access = FileAccess.Write,
            Share = FileShare.ReadWrite,
        };
        if (OperatingSystem.IsWindows())
        {
            File.Open(path, options).Dispose();
            return new(bytes =>
            {
                using var file = File.Open(path, options);
                file.Write(bytes);
            });
        }

        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.Open(path, options).Dispose();
        const int WriteOnly = 1;
        var append = OperatingSystem.IsLinux() ? 0x400 : 0x8;
        var descriptor = Libc.Open(NativeText.Encode(path), WriteOnly | append | Libc.CloseOnExec);
        if (descriptor < 0)
            throw Libc.Failure($"cannot open {path}");
        return new(bytes => Libc.WriteAll(descriptor, bytes));
    }
}
