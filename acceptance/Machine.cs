using System.Diagnostics;

namespace GoShim.Acceptance;

/// <summary>A new user, with goshim downloaded, a project, and a download page on loopback. Nothing outside it changes.</summary>
public sealed class Machine : IDisposable
{
    public static readonly string Exe = OperatingSystem.IsWindows() ? ".exe" : "";
    private readonly Subject subject;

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
        var version = Goshim("--version").IsSilent().Output.Trim().Split(' ');
        Version = version[1];
        Site = new(platform: version[2]);
        Variables["GOSHIM_ORIGIN"] = $"{Site.Server.Url}/dl/";
        Variables["GOSHIM_UPDATE_URL"] = $"{Site.Server.Url}/releases";
        Variables["HTTPS_PROXY"] = Site.Server.Url;
    }

    public Subject Subject => subject;
    public string Root { get; }
    public string Version { get; }
    public Site Site { get; }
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

    public Started Goshim(params string[] words) => Start(Path.Join(Root, "download", "goshim" + Exe), words);

    public Started Go(params string[] words) => Start(Path.Join(Root, "download", "go" + Exe), words);

    public Started Start(string program, params string[] words)
    {
        string[] line = subject.Through is null ? [program, .. words] : [subject.Through, program, .. words];
        var info = new ProcessStartInfo(line[0], line[1..])
        {
            WorkingDirectory = Project,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            // On Windows this gives it a console of its own, which a Ctrl-C can be sent to.
            CreateNoWindow = true,
        };
        foreach (var name in info.Environment.Keys.Where(CouldSteerGoshim).ToList())
            info.Environment.Remove(name);
        foreach (var (name, value) in Variables)
            info.Environment[name] = value;
        return new(Process.Start(info), $"{Path.GetFileName(program)} {string.Join(' ', words)}");
    }

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] content)
    {
        var path = Path.GetFullPath(name, Root);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes(path, content);
        return path;
    }

    public void Dispose() => Site.Dispose();

    private static bool CouldSteerGoshim(string name) =>
        name.StartsWith("GO", StringComparison.Ordinal)
        || name.StartsWith("GITHUB_", StringComparison.Ordinal)
        || name.EndsWith("_PROXY", StringComparison.OrdinalIgnoreCase);

    private void Place(string path)
    {
        Write(path, Program);
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, FakeGo.Executable);
    }
}
