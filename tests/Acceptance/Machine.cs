using System.Diagnostics;

namespace GoShim.Tests.Acceptance;

/// <summary>A new user, with goshim downloaded, a project, and a download page on loopback. Nothing outside it changes.</summary>
public sealed class Machine : IDisposable
{
    public const string Release = "go1.22.12";
    public const string OlderRelease = "go1.22.11";
    public const string VersionLine = $"go version {Release} fake\n";
    public static readonly string Exe = OperatingSystem.IsWindows() ? ".exe" : "";
    private readonly Subject subject;
    private readonly WebServer updates;

    public Machine(Subject subject)
    {
        this.subject = subject;
        Root = Path.Join(subject.Scratch, Path.GetRandomFileName());
        Write("project/go.mod", "module m\n\ngo 1.22\n");
        foreach (var name in new[] { "goshim", "go" })
            Place(Path.Join(Root, "download", name + Exe));

        Variables = new()
        {
            ["GOSHIM_HOME"] = Home,
            ["GOSHIM_SOURCES"] = "origin",
            ["GOENV"] = "off",
            ["HOME"] = Root,
            ["NETRC"] = Path.Join(Root, "no-netrc"),
        };
        var version = Goshim("--version").Silent().Out.Trim().Split(' ');
        Version = version[1];
        Platform = version[2];
        PublishFakeGo(Release);
        PublishFakeGo(OlderRelease);
        updates = new(request => Reply.OfFile(Path.Join(UpdateFolder, Path.GetFileName(request.Path))));
        Variables["GOSHIM_ORIGIN"] = $"{Site.Url}/dl/";
        Variables["GOSHIM_UPDATE_URL"] = $"{updates.Url}/releases";
        Variables["HTTPS_PROXY"] = Site.Url;
    }

    public Subject Subject => subject;
    public string Root { get; }
    public string Version { get; }

    /// <summary>The platform that the file under test was built for, which under an emulator is not this machine's.</summary>
    public string Platform { get; }
    public FakeSite Site { get; } = new();

    /// <summary>Its files are served as those of every release of goshim.</summary>
    public string UpdateFolder => Path.Join(Root, "updates");
    public Dictionary<string, string> Variables { get; }
    public string Home => Path.Join(Root, "go shim");
    public string Project => Path.Join(Root, "project");
    public byte[] Program => File.ReadAllBytes(subject.File);

    public string[] Toolchains
    {
        get
        {
            var folder = new DirectoryInfo(Path.Join(Home, "toolchains"));
            return folder.Exists ? [.. folder.GetFileSystemInfos().Select(entry => entry.Name)] : [];
        }
    }

    public string Installed(string name) => Path.Join(Home, "bin", name + Exe);

    public Result Goshim(params string[] words) => StartGoshim(words).Wait();

    public Result Go(params string[] words) => StartGo(words).Wait();

    public Result Run(string program, params string[] words) => Start(program, words).Wait();

    public Running StartGoshim(params string[] words) => Start(Path.Join(Root, "download", "goshim" + Exe), words);

    public Running StartGo(params string[] words) => Start(Path.Join(Root, "download", "go" + Exe), words);

    public Running Start(string program, params string[] words)
    {
        string[] line = subject.Through is null ? [program, .. words] : [subject.Through, program, .. words];
        var info = new ProcessStartInfo(line[0], line[1..])
        {
            WorkingDirectory = Project,
            // On Windows this gives it a console of its own, which a Ctrl-C can be sent to.
            CreateNoWindow = true,
        };
        foreach (var name in info.Environment.Keys.Where(CouldSteerGoshim).ToList())
            info.Environment.Remove(name);
        foreach (var (name, value) in Variables)
            info.Environment[name] = value;
        return Running.Start($"{Path.GetFileName(program)} {string.Join(' ', words)}", info);
    }

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] content)
    {
        var path = Path.GetFullPath(name, Root);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes(path, content);
        return path;
    }

    public void Dispose()
    {
        Site.Dispose();
        updates.Dispose();
    }

    private static bool CouldSteerGoshim(string name) =>
        name.StartsWith("GO", StringComparison.Ordinal)
        || name.StartsWith("GITHUB_", StringComparison.Ordinal)
        || name.EndsWith("_PROXY", StringComparison.OrdinalIgnoreCase);

    private void PublishFakeGo(string release)
    {
        var files = FakeGo.Files(release);
        // One large file, the same in each release: a download can stop within it, and two toolchains can share it.
        files["src/bulk"] = new byte[1 << 20];
        new Random(1).NextBytes(files["src/bulk"]);
        if (OperatingSystem.IsWindows())
            Site.PublishArchive(release, FakeGo.Zip(files), ".zip", Platform);
        else
            Site.PublishArchive(release, FakeGo.TarGz(files), ".tar.gz", Platform);
    }

    private void Place(string path)
    {
        Write(path, Program);
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, Core.Files.AtomicFile.Executable);
    }
}
