using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;

namespace GoShim.Tests.Harness;

/// <summary>
/// Tiny toolchains that need no compiler to make, and the archives that Go is published in. Their `go` is a script:
/// <code>
/// go version        prints "go version go1.22.12 fake"
/// go echo WORD...   prints each word in brackets, on a line of its own
/// go exit N         exits with N
/// go wait           makes the file `waiting`, waits for Ctrl-C, and exits with 7
/// go nest           waits for a child, which makes the file `ended` when it gets SIGTERM
/// go eval SCRIPT    runs a line of sh
/// go ANYTHING       prints its release, its arguments and Go's variables
/// </code>
/// Windows cannot start a script as go.exe, so there <see cref="WindowsFakeGo"/> does the first four.
/// </summary>
public static class FakeGo
{
    public const int InterruptedExitCode = 7;

    public static string Platform => Core.Versions.Platform.Current.ToString();

    /// <param name="name">The release.</param>
    /// <param name="bulk">How many bytes of incompressible files to add.</param>
    public static Dictionary<string, byte[]> Files(string name, int bulk = 0)
    {
        var files = new Dictionary<string, string>
        {
            ["VERSION"] = $"{name}\ntime 2025-01-01T00:00:00Z\n",
            ["bin/go"] = $$"""
                #!/bin/sh
                case $1 in
                  version) echo "go version {{name}} fake" ;;
                  echo) shift; printf '[%s]\n' "$@" ;;
                  exit) exit "$2" ;;
                  wait) trap 'echo interrupted; exit {{InterruptedExitCode}}' INT; : >waiting; while :; do :; done ;;
                  nest) "$0" linger; exit 0 ;;
                  linger) trap ': >ended; exit 0' TERM; : >waiting; while :; do :; done ;;
                  eval) script=$2; shift 2; eval "$script" ;;
                  *) echo "{{name}} args=[$*] GOTOOLCHAIN=[${GOTOOLCHAIN-unset}] GOSHIM_TOOLCHAIN=[${GOSHIM_TOOLCHAIN-unset}] GOROOT=[${GOROOT-unset}]" ;;
                esac

                """,
            ["bin/gofmt"] = $"#!/bin/sh\necho \"gofmt of {name} args=[$*]\"\n",
            ["pkg/tool/compile"] = "#!/bin/sh\n",
            ["src/go.mod"] = "module std\n\ngo 1.21\n",
            ["src/fmt/print.go"] = "package fmt\n",
            ["src/runtime/empty.go"] = "",
        }.ToDictionary(file => file.Key, file => Encoding.UTF8.GetBytes(file.Value));
        if (OperatingSystem.IsWindows())
            WindowsFakeGo.ReplaceScripts(files);
        var random = new Random(bulk);
        for (var index = 0; index < bulk / 4000; index++)
            random.NextBytes(files[$"src/bulk/{index % 20}/{index}.bin"] = new byte[4000]);
        return files;
    }

    public static string Sha256(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    public static byte[] TarGz(
        Dictionary<string, byte[]> files,
        TarEntryFormat format = TarEntryFormat.Pax,
        params TarEntry[] more
    ) =>
        Gzip(gzip =>
        {
            using var tar = new TarWriter(gzip, leaveOpen: true);
            foreach (var (name, content) in files)
            {
                TarEntry entry =
                    format == TarEntryFormat.Gnu
                        ? new GnuTarEntry(TarEntryType.RegularFile, "go/" + name)
                        : new PaxTarEntry(TarEntryType.RegularFile, "go/" + name);
                (entry.DataStream, entry.Mode) = (
                    new MemoryStream(content),
                    content is [(byte)'#', (byte)'!', ..]
                        ? Core.Files.AtomicFile.Executable
                        : Core.Files.AtomicFile.Plain
                );
                tar.WriteEntry(entry);
            }
            Array.ForEach(more, tar.WriteEntry);
        });

    public static byte[] Gzip(Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest))
            write(gzip);
        return bytes.ToArray();
    }

    /// <summary>With sizes after each entry, as Go writes zips, or in each header.</summary>
    public static byte[] Zip(Dictionary<string, byte[]> files, string prefix = "go/", bool sizesFollow = true)
    {
        using var bytes = new MemoryStream();
        using (
            var zip = new ZipArchive(
                sizesFollow ? new Core.Streams.WriteOnlyStream(bytes.Write) : bytes,
                ZipArchiveMode.Create
            )
        )
        {
            foreach (var (name, content) in files)
            {
                using var entry = zip.CreateEntry(prefix + name).Open();
                entry.Write(content);
            }
        }
        return bytes.ToArray();
    }

    public static string ModuleVersion(string name) => $"v0.0.1-{name}.{Platform}";

    public static (byte[] Zip, string H1) Module(string name, Dictionary<string, byte[]> files)
    {
        var (prefix, hidden) = (
            $"golang.org/toolchain@{ModuleVersion(name)}/",
            files.ToDictionary(file => file.Key.Replace("/go.mod", "/_go.mod"), file => file.Value)
        );
        var list = string.Concat(
            hidden
                .OrderBy(file => file.Key, StringComparer.Ordinal)
                .Select(file => $"{Sha256(file.Value)}  {prefix}{file.Key}\n")
        );
        return (Zip(hidden, prefix), "h1:" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(list))));
    }
}
