using System.Formats.Tar;
using System.IO.Compression;

namespace GoShim.Acceptance;

/// <summary>
/// A toolchain that needs no compiler to make. `go exit N` exits with N, `go wait` waits for Ctrl-C and then exits with 7,
/// `go nest` waits for a child that notes a SIGTERM, and anything else prints its arguments. On Unix it is a script, and on Windows it is this program under another name.
/// </summary>
public static class FakeGo
{
    public const string Name = "go1.22.12";
    public const string OlderName = "go1.22.11";
    public const int InterruptedCode = 7;
    public const UnixFileMode Executable = (UnixFileMode)0b111_101_101;

    private const string Script = """
        #!/bin/sh
        case $1 in
          exit) exit "$2" ;;
          wait) trap 'echo interrupted; exit 7' INT; : >waiting; while :; do :; done ;;
          nest) "$0" linger; exit 0 ;;
          linger) trap ': >ended; exit 0' TERM; : >waiting; while :; do :; done ;;
          *) printf '[%s]\n' "$@" ;;
        esac

        """;

    public static bool IsThisProcess => Path.GetFileName(Environment.ProcessPath) is "go.exe" or "gofmt.exe";

    public static int Act(string[] words)
    {
        using var output = new StreamWriter(Console.OpenStandardOutput());
        if (words is ["exit", var code])
            return int.Parse(code);
        if (words is ["wait"])
            return WaitForCtrlC(output);
        foreach (var word in words)
            output.Write($"[{word}]\n");
        return 0;
    }

    /// <summary>Puts this program where each go.exe can reach it by a relative path, which cannot cross drives.</summary>
    public static void Prepare(string scratch)
    {
        var copy = Directory.CreateDirectory(Path.Join(scratch, "suite")).FullName;
        foreach (var file in OperatingSystem.IsWindows() ? Directory.GetFiles(AppContext.BaseDirectory) : [])
            File.Copy(file, Path.Join(copy, Path.GetFileName(file)));
    }

    public static byte[] Archive(string name)
    {
        var program = OperatingSystem.IsWindows()
            ? StarterOfThisProgram()
            : Encoding.UTF8.GetBytes(Script.ReplaceLineEndings("\n"));
        var bulk = new byte[1 << 20];
        new Random(1).NextBytes(bulk);
        Dictionary<string, byte[]> files = new()
        {
            ["go/VERSION"] = Encoding.UTF8.GetBytes(name),
            [$"go/bin/go{Machine.Exe}"] = program,
            [$"go/bin/gofmt{Machine.Exe}"] = program,
            ["go/src/bulk"] = bulk,
        };

        using var bytes = new MemoryStream();
        if (OperatingSystem.IsWindows())
            WriteZip(files, bytes);
        else
            WriteTarGz(files, bytes);
        return bytes.ToArray();
    }

    private static int WaitForCtrlC(StreamWriter output)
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
        output.Write("interrupted\n");
        return InterruptedCode;
    }

    /// <summary>A .NET program's .exe holds the name of its .dll, with room for a path from the .exe's folder.</summary>
    private static byte[] StarterOfThisProgram()
    {
        var library = typeof(FakeGo).Assembly.Location;
        var starter = File.ReadAllBytes(Path.ChangeExtension(library, ".exe"));
        var at = starter.AsSpan().IndexOf(Encoding.UTF8.GetBytes($"{Path.GetFileName(library)}\0"));
        // From SCRATCH\MACHINE\HOME\toolchains\NAME\bin.
        Encoding.UTF8.GetBytes($@"..\..\..\..\..\suite\{Path.GetFileName(library)}").CopyTo(starter, at);
        return starter;
    }

    private static void WriteZip(Dictionary<string, byte[]> files, Stream to)
    {
        using var zip = new ZipArchive(to, ZipArchiveMode.Create);
        foreach (var (name, content) in files)
        {
            using var entry = zip.CreateEntry(name).Open();
            entry.Write(content);
        }
    }

    private static void WriteTarGz(Dictionary<string, byte[]> files, Stream to)
    {
        using var tar = new TarWriter(new GZipStream(to, CompressionLevel.Fastest));
        foreach (var (name, content) in files)
            tar.WriteEntry(
                new UstarTarEntry(TarEntryType.RegularFile, name)
                {
                    DataStream = new MemoryStream(content),
                    Mode = Executable,
                }
            );
    }
}
