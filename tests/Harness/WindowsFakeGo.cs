using System.Reflection;

namespace GoShim.Tests.Harness;

/// <summary>
/// The go.exe of a <see cref="FakeGo"/> on Windows: the running program under another name. That program's Main must
/// call <see cref="Act"/> when <see cref="IsThisProcess"/> is true.
/// </summary>
public static class WindowsFakeGo
{
    private const string CopyFolder = "suite";

    public static bool IsThisProcess => Path.GetFileName(Environment.ProcessPath) is "go.exe" or "gofmt.exe";

    public static string RunningProgram => Path.ChangeExtension(RunningLibrary, ".exe");

    private static string RunningLibrary => Assembly.GetEntryAssembly().Location;

    /// <summary>Copies the running program to where each go.exe can reach it by a relative path, which cannot cross drives.</summary>
    public static void Prepare(string scratch)
    {
        var copy = Directory.CreateDirectory(Path.Join(scratch, CopyFolder)).FullName;
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory))
            File.Copy(file, Path.Join(copy, Path.GetFileName(file)));
    }

    /// <summary>Does what the scripts of <see cref="FakeGo"/> do, and gives the exit code.</summary>
    public static int Act(string[] words)
    {
        var goRoot = Path.GetDirectoryName(Path.GetDirectoryName(Environment.ProcessPath));
        var release = File.ReadLines(Path.Join(goRoot, "VERSION")).First();
        using var output = new StreamWriter(Console.OpenStandardOutput());
        if (Path.GetFileName(Environment.ProcessPath) == "gofmt.exe")
        {
            output.Write($"gofmt of {release} args=[{string.Join(' ', words)}]\n");
            return 0;
        }
        switch (words)
        {
            case ["version"]:
                output.Write($"go version {release} fake\n");
                return 0;
            case ["echo", .. var rest]:
                output.Write(string.Concat(rest.Select(word => $"[{word}]\n")));
                return 0;
            case ["exit", var code]:
                return int.Parse(code);
            case ["wait"]:
                WaitForCtrlC();
                output.Write("interrupted\n");
                return FakeGo.InterruptedExitCode;
            default:
                throw new NotSupportedException($"the fake go.exe has no command {string.Join(' ', words)}");
        }
    }

    internal static void ReplaceScripts(Dictionary<string, byte[]> files)
    {
        var starter = StarterOfRunningProgram();
        foreach (var script in new[] { "bin/go", "bin/gofmt" })
        {
            files.Remove(script);
            files[script + ".exe"] = starter;
        }
    }

    private static void WaitForCtrlC()
    {
        using var interrupted = new ManualResetEventSlim();
        Console.CancelKeyPress += (_, press) =>
        {
            press.Cancel = true;
            interrupted.Set();
        };
        File.WriteAllText("waiting", "");
        interrupted.Wait();
        // Long enough for a launcher that died of the Ctrl-C to take this process with it.
        Thread.Sleep(500);
    }

    /// <summary>A .NET program's .exe holds the name of its .dll, with room for a path from the .exe's folder.</summary>
    private static byte[] StarterOfRunningProgram()
    {
        var library = Path.GetFileName(RunningLibrary);
        var starter = File.ReadAllBytes(RunningProgram);
        var position = starter.AsSpan().IndexOf(Encoding.UTF8.GetBytes($"{library}\0"));
        // From SCRATCH\MACHINE\HOME\toolchains\NAME\bin.
        Encoding.UTF8.GetBytes($@"..\..\..\..\..\{CopyFolder}\{library}").CopyTo(starter, position);
        return starter;
    }
}
