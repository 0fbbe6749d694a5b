using System.Diagnostics;
using System.Runtime.InteropServices;

namespace GoShim.Bench;

/// <summary>A program to time. It is started with posix_spawn, since Process.Start costs more than the differences being measured.</summary>
internal sealed unsafe partial record Call(
    string Folder,
    IReadOnlyDictionary<string, string> Variables,
    params string[] Words
)
{
    private const int WriteOnly = 1;

    public Call With(string name, string value) =>
        this with
        {
            Variables = new Dictionary<string, string>(Variables) { [name] = value },
        };

    /// <summary>The medians of the calls' times in milliseconds. Each round runs them all, in a new order, so that drift and position favour none.</summary>
    /// <param name="rounds">How many are counted. One more is run first, to warm caches.</param>
    /// <param name="calls">Each makes its call for a round; what it does to prepare is not timed.</param>
    public static Dictionary<string, double> Medians(int rounds, Dictionary<string, Func<int, Call>> calls)
    {
        var (times, order, random) = (
            calls.ToDictionary(call => call.Key, _ => new List<double>()),
            calls.Keys.ToArray(),
            new Random(1)
        );
        for (var round = 0; round <= rounds; round++)
        {
            random.Shuffle(order);
            foreach (var name in order)
                times[name].Add(calls[name](round).Time());
        }
        return times.ToDictionary(pair => pair.Key, pair => pair.Value.Skip(1).Order().ElementAt(rounds / 2));
    }

    public double Time()
    {
        Directory.SetCurrentDirectory(Folder);
        nint[] words = [.. Words.Select(Marshal.StringToCoTaskMemUTF8), 0];
        nint[] variables =
        [
            .. Variables
                .Append(new("PWD", Folder))
                .Select(pair => Marshal.StringToCoTaskMemUTF8($"{pair.Key}={pair.Value}")),
            0,
        ];
        var actions = stackalloc byte[256];
        _ = posix_spawn_file_actions_init(actions);
        _ = posix_spawn_file_actions_addopen(actions, 1, "/dev/null", WriteOnly, 0);
        _ = posix_spawn_file_actions_addopen(actions, 2, "/dev/null", WriteOnly, 0);

        var (start, status) = (Stopwatch.GetTimestamp(), -1);
        if (posix_spawn(out var child, words[0], actions, 0, words, variables) == 0)
            _ = waitpid(child, out status, 0);
        var elapsed = Stopwatch.GetElapsedTime(start);

        _ = posix_spawn_file_actions_destroy(actions);
        Array.ForEach([.. words, .. variables], Marshal.FreeCoTaskMem);
        return status == 0
            ? elapsed.TotalMilliseconds
            : throw new InvalidOperationException($"{string.Join(' ', Words)} failed in {Folder}:\n{Output()}");
    }

    /// <summary>Runs it untimed, and gives all that it printed.</summary>
    public string Output()
    {
        var info = new ProcessStartInfo(Words[0], Words[1..])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        info.Environment.Clear();
        foreach (var (name, value) in Variables)
            info.Environment[name] = value;
        using var process = Process.Start(info)!;
        var (errors, output) = (process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEnd());
        process.WaitForExit();
        return process.ExitCode == 0
            ? (errors.Result + output).Trim()
            : throw new InvalidOperationException(
                $"{string.Join(' ', Words)} failed in {Folder}:\n{errors.Result}{output}"
            );
    }

    /// <summary>Its peak resident size, in MB.</summary>
    public double PeakMemory()
    {
        var figure = Path.Join(Variables["HOME"], "peak-memory");
        (this with { Words = ["/usr/bin/time", "-f", "%M", "-o", figure, .. Words] }).Output();
        return double.Parse(File.ReadAllText(figure)) * 1024 / 1e6;
    }

    /// <summary>Makes sure that it does the work that it is timed for.</summary>
    public Call Printing(string text) =>
        Output() is var output && output.Contains(text, StringComparison.Ordinal)
            ? this
            : throw new InvalidOperationException($"{Words[0]} printed {output}, not {text}");

    [LibraryImport("libc")]
    private static partial int posix_spawn(
        out int child,
        nint path,
        byte* actions,
        nint attributes,
        nint[] words,
        nint[] variables
    );

    [LibraryImport("libc")]
    private static partial int posix_spawn_file_actions_init(byte* actions);

    [LibraryImport("libc")]
    private static partial int posix_spawn_file_actions_destroy(byte* actions);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int posix_spawn_file_actions_addopen(
        byte* actions,
        int descriptor,
        string path,
        int flags,
        int mode
    );

    [LibraryImport("libc")]
    private static partial int waitpid(int child, out int status, int options);
}
