using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Locking;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Shim;
using GoShim.Shim.Output;

namespace GoShim.Tests.Resolving;

/// <summary>What one command did.</summary>
/// <param name="Value">Null if it failed.</param>
/// <param name="Said">Its notices and warnings.</param>
internal sealed record Outcome<T>(T Value, GoShimException Error, string Said, List<WebRequest> Requests);

/// <summary>A situation as real files and a loopback site, in which goshim's own parts run in process.</summary>
internal sealed class World : IDisposable
{
    private readonly string root = FileReader.RealPath(CreateFolder().FullName);
    private readonly Situation situation;
    private readonly FakeSite site;

    public World(Situation situation, FakeSite site)
    {
        this.situation = situation;
        this.site = site;
        WriteProject(situation.Project);
        foreach (var release in situation.InstalledReleases)
            PlaceToolchain(release);
        if (situation.LastStable is { } stable)
            Write("home/state.toml", $"format = 1\n[resolved]\nstable = \"{stable}\"\n");
    }

    /// <summary>Runs one command with parts of its own, as a new process would.</summary>
    public Outcome<T> Run<T>(Func<CompositionRoot, T> command)
    {
        site.Fault = FaultOf(situation.Network);
        site.Server.Requests.Clear();
        using var errors = new MemoryStream();
        var environment = new TrackedEnvironment { Variables = Variables(), WorkingFolder = PathOf("outer/project") };
        var parts = new CompositionRoot(environment, new Terminal { Errors = errors }, new(environment, "goshim"));

        T value = default;
        GoShimException error = null;
        try
        {
            value = command(parts);
        }
        catch (GoShimException failure)
        {
            error = failure;
        }
        return new(value, error, Encoding.UTF8.GetString(errors.ToArray()), [.. site.Server.Requests]);
    }

    /// <summary>The name and the text of each file of the project, and of the folder above it.</summary>
    public List<string> ProjectTexts() =>
        [
            .. Directory
                .GetFiles(PathOf("outer"), "*", SearchOption.AllDirectories)
                .Order()
                .Select(path => $"{path}\n{File.ReadAllText(path)}"),
        ];

    public void Dispose() => FileMoves.TryDelete(root);

    /// <summary>In memory where that is possible: thousands of worlds would otherwise wait for the disk.</summary>
    private static DirectoryInfo CreateFolder()
    {
        const string Memory = "/dev/shm";
        var canUseMemory =
            OperatingSystem.IsLinux() && FileReader.IsWritableFolder(Memory) && !Mounts.ForbidsPrograms(Memory);
        return canUseMemory
            ? Directory.CreateDirectory($"{Memory}/goshim-test-{Guid.NewGuid():N}")
            : Directory.CreateTempSubdirectory("goshim-test-");
    }

    private static Func<WebRequest, Reply, Reply> FaultOf(NetworkState state) =>
        (request, reply) =>
            (state, request.IsArchive) switch
            {
                (NetworkState.Down, _) or (NetworkState.NoArchives, true) => new(403),
                (NetworkState.Filtered, true) => Reply.Of("<html>Blocked</html>", "text/html"),
                (NetworkState.Tampered, true) when reply.Body is [.. var start, var last] => reply with
                {
                    Body = [.. start, (byte)~last],
                },
                _ => reply,
            };

    private Dictionary<string, string> Variables()
    {
        static string OnOrOff(bool isOn) => isOn ? "on" : "off";
        var settings = situation.Settings;
        return new()
        {
            ["HOME"] = PathOf("user"),
            ["USERPROFILE"] = PathOf("user"),
            ["GOENV"] = "off",
            ["GOSHIM_HOME"] = PathOf("home"),
            ["GOSHIM_SOURCES"] = "origin",
            ["GOSHIM_ORIGIN"] = $"{site.Url}/dl/",
            ["GOPROXY"] = "off",
            ["HTTPS_PROXY"] = site.Url,
            ["GOTOOLCHAIN"] = settings.GoToolchain,
            ["GOSHIM_DEFAULT"] = settings.Default,
            ["GOSHIM_GO_LINE"] = settings.GoLine,
            ["GOSHIM_OLDEST"] = settings.Oldest,
            ["GOSHIM_AUTO_INSTALL"] = OnOrOff(settings.AutoInstall),
            ["GOSHIM_OFFLINE"] = OnOrOff(settings.Offline),
            ["GOSHIM_LOCKED"] = OnOrOff(settings.Locked),
        };
    }

    private void WriteProject(ProjectFiles project)
    {
        Write("outer/project/.git/HEAD", "");
        if (project.GoLine is not null)
        {
            var toolchain = project.ToolchainLine is null ? "" : $"toolchain {project.ToolchainLine}\n";
            var godebug = project.HasGodebug ? "godebug panicnil=1\n" : "";
            Write("outer/project/go.mod", $"module m\ngo {project.GoLine}\n{toolchain}{godebug}");
        }
        if (project.WorkspaceGoLine is not null)
            Write("outer/project/go.work", $"go {project.WorkspaceGoLine}\nuse .\n");
        if (project.Pin is not null)
            Write("outer/project/.go-version", project.Pin);
        if (project.LockedRelease is not null && situation.Decider is { } decider)
            WriteLock("outer/project", project.IsLockStale ? "1.18" : decider.Request, project.LockedRelease);
        if (project.OuterPin is not null)
        {
            Write("outer/.go-version", project.OuterPin);
            WriteLock("outer", project.OuterPin, $"go{project.OuterPin}");
        }
    }

    private void WriteLock(string folder, string request, string release)
    {
        var file = new LockFile(PathOf($"{folder}/{LockFile.Name}"))
        {
            Request = request,
            Release = GoRelease.FromName(release),
            Archives = new Dictionary<string, string> { [FakeGo.Platform] = HashOf(release) },
        };
        File.WriteAllText(file.Path, file.Serialize());
    }

    private void PlaceToolchain(string release)
    {
        // A launch may ask a pinned Go whether it can build pkg@version. This one always can.
        Directory.CreateDirectory(PathOf($"home/toolchains/{release}/bin"));
        File.CreateSymbolicLink(PathOf($"home/toolchains/{release}/bin/go"), Needs.Program("true"));
        var receipt = new Receipt(FakeGo.Platform, "origin", site.Url, "the test")
        {
            Sha256 = HashOf(release),
            Installed = DateTimeOffset.UnixEpoch,
        };
        Write($"home/receipts/{release}.receipt", receipt.Serialize());
    }

    private string HashOf(string release) => FakeGo.Sha256(site.Archive(release));

    private string PathOf(string name) => Path.GetFullPath(name, root);

    private void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllText(PathOf(name), text);
    }
}
