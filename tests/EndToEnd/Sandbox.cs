using System.Collections.Concurrent;
using System.Diagnostics;
using GoShim.Core.Files;

namespace GoShim.Tests;

/// <summary>
/// A user of their own: a home, a project folder, the native binary on PATH, and a loopback site of fake toolchains.
/// Every source is set to that site, and so is HTTPS_PROXY, so not even a mistake can reach a default URL.
/// </summary>
public class Sandbox : IDisposable
{
    /// <summary>The tests' scripts use GNU's options, which macOS and Alpine lack.</summary>
    private static readonly Lazy<bool> HasGnuTools = new(() =>
        OperatingSystem.IsLinux() && Running.Start("env", new("env", ["--version"])).Wait().Out.Contains("coreutils")
    );

    private static readonly ConcurrentDictionary<string, Lazy<string>> HashLists = [];

    public Sandbox()
    {
        Assert.SkipUnless(HasGnuTools.Value, "needs Linux with GNU's tools");
        Site = FakeSite.WithUsualReleases();
        Root = FileReader.RealPath(Directory.CreateTempSubdirectory("goshim-test-").FullName);
        foreach (var folder in new[] { User, Work, Bin, Temp })
            Directory.CreateDirectory(folder);
        foreach (var name in new[] { "goshim", "go", "gofmt" })
            File.CreateSymbolicLink(Path.Join(Bin, name), NativeBinary.Path);
        Folder = Work;
        Env = new()
        {
            ["HOME"] = User,
            ["PATH"] = $"{Bin}:/usr/bin:/bin",
            ["TMPDIR"] = Temp,
            ["GOSHIM_ORIGIN"] = $"{Site.Url}/dl/",
            ["GOSHIM_MICROSOFT_ORIGIN"] = $"{Site.Url}/microsoft/",
            ["GOSHIM_VULNDB"] = $"{Site.Url}/vulndb/",
            ["GOSHIM_TIP_URL"] = $"{Site.Url}/go.git",
            ["GOSHIM_FAST_LAUNCH"] = RepeatWithoutFastLaunchAttribute.IsSecondRun ? "off" : null,
            ["HTTPS_PROXY"] = Site.Url,
        };
    }

    public FakeSite Site { get; }
    public string Root { get; }
    public string User => Path.Join(Root, "user");
    public string Home => Env.GetValueOrDefault("GOSHIM_HOME") ?? Path.Join(User, ".goshim");
    public string Work => Path.Join(Root, "work");
    public string Bin => Path.Join(Root, "bin");
    public string Temp => Path.Join(Root, "tmp");

    /// <summary>Where commands run, and what relative paths start from.</summary>
    public string Folder { get; set; }

    /// <summary>The whole environment of a command. A null value is unset.</summary>
    public Dictionary<string, string> Env { get; }

    /// <summary>Put before a command so that file permissions bind it, even when the tests run as root.</summary>
    public static string Unprivileged =>
        Environment.IsPrivilegedProcess
            ? $"{Needs.Program("setpriv")} --bounding-set=-dac_override,-dac_read_search,-fowner "
            : "";

    public string[] Toolchains => Names(Path.Join(Home, "toolchains"));

    public static string[] Names(string folder) => [.. FileReader.Names(folder).Order(StringComparer.Ordinal)];

    public static string Quote(string text) => Core.Shells.Shell.Posix.Quote(text);

    /// <summary>Runs a line of sh.</summary>
    public Result Run(string script)
    {
        var result = Start(script).Wait();
        RepeatWithoutFastLaunchAttribute.Inspect(this);
        return result;
    }

    public Running Start(string script)
    {
        var info = new ProcessStartInfo("/bin/sh", ["-c", script]) { WorkingDirectory = Folder };
        info.Environment.Clear();
        foreach (var (name, value) in Env.Where(pair => pair.Value is not null).Append(new("PWD", Folder)))
            info.Environment[name] = value;
        return Running.Start(script, info);
    }

    /// <summary>Runs a script that may mount things, seen by no other process.</summary>
    public Result RunWithOwnMounts(string script, bool withoutNetwork = false)
    {
        var unshare =
            $"unshare --mount {(withoutNetwork ? "--net " : "")}{(Environment.IsPrivilegedProcess ? "" : "--map-root-user")}";
        Assert.SkipUnless(Run($"{unshare} mount -t tmpfs none {Temp}").ExitCode == 0, "needs mount namespaces");
        return Run($"{unshare} sh -ec {Quote(script)}");
    }

    /// <summary>The toolchain that a call of `go` reaches.</summary>
    public string Reaches(string script = "go version") => Run(script).Line.Split(' ')[2];

    public string PathOf(string name) => Path.GetFullPath(name, Folder);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public bool Exists(string name) => Path.Exists(PathOf(name));

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllBytes(PathOf(name), content);
        return PathOf(name);
    }

    public string WriteProgram(string name, string script)
    {
        // By a child: a file that this process held open for writing while another test forked would be "busy".
        var source = Write(Path.Join(Root, "program.txt"), $"#!/bin/sh\n{script}\n");
        Run($"install -D -m 755 {source} {Quote(PathOf(name))}").Ok();
        return PathOf(name);
    }

    /// <summary>Unpacks a fake Go outside goshim's home.</summary>
    public string PlaceGo(string folder, string name)
    {
        var archive = Write(Path.Join(Root, "placed.tar.gz"), FakeGo.TarGz(FakeGo.Files(name)));
        Run($"mkdir -p {Quote(PathOf(folder))} && tar xzf {archive} --strip-components=1 -C {Quote(PathOf(folder))}")
            .Ok();
        return PathOf(folder);
    }

    /// <summary>Takes toolchains from the site's module proxy, and from nowhere else.</summary>
    public void UseProxy() =>
        (Env["GOSHIM_SOURCES"], Env["GOPROXY"], Env["GOSUMDB"]) = ("goproxy", $"{Site.Url}/proxy", Site.SumDb.Key);

    /// <summary>Points every source at the testbed.</summary>
    public Testbed UseTestbed()
    {
        var testbed = Needs.Testbed();
        (Env["GOSHIM_ORIGIN"], Env["GOSHIM_SOURCES"], Env["GOPROXY"], Env["GOSUMDB"]) = (
            $"{testbed.Url}/dl/",
            "mirror,origin",
            $"{testbed.Url}/proxy",
            $"{testbed.SumDbKey} {testbed.Url}/sumdb"
        );
        (Env["GOCACHE"], Env["CGO_ENABLED"]) = (testbed.BuildCache, "0");
        // Without -trimpath the cache is keyed by GOROOT, and each sandbox that installs a Go would compile its library.
        Write(Path.Join(User, ".config/go/env"), "GOFLAGS=-trimpath\n");
        Write(Path.Join(User, ".config/go/telemetry/mode"), "off");
        // The compiler is faster when it collects garbage less often.
        Env["GOGC"] = "400";
        return testbed;
    }

    /// <summary>The same, in a world where this release is the newest.</summary>
    public Testbed UseTestbedAsOf(string newest)
    {
        var testbed = UseTestbed();
        Site.Fault = (request, reply) => request.Method == "CONNECT" ? reply : testbed.AsOf(newest, request);
        Env["GOSHIM_ORIGIN"] = $"{Site.Url}/dl/";
        Env["GOPROXY"] = $"{Site.Url}/proxy";
        return testbed;
    }

    /// <summary>The testbed with today's Go: the newest of each series is installed, and the very newest is the default.</summary>
    public Testbed UseCurrentGo()
    {
        var testbed = UseTestbed();
        foreach (var release in testbed.NewestOfEachSeries)
            LendToolchain(testbed, release);
        Run("goshim install stable").Ok();
        UseHomeOnPath();
        return testbed;
    }

    public void UseHomeOnPath()
    {
        Run("goshim setup --no-modify-path").Ok();
        Env["PATH"] = $"{Home}/bin:{Env["PATH"]}";
    }

    /// <summary>Adds a module to a proxy in a folder, and gives the proxy's URL.</summary>
    public string PublishModule(string path, string version, string goLine, string source)
    {
        var folder = $"{Root}/modules/{path}/@v";
        var goMod = $"module {path}\n\ngo {goLine}\n";
        Dictionary<string, byte[]> files = new()
        {
            ["go.mod"] = Encoding.UTF8.GetBytes(goMod),
            ["code.go"] = Encoding.UTF8.GetBytes(source),
        };
        Write($"{folder}/{version}.zip", FakeGo.Zip(files, $"{path}@{version}/"));
        Write($"{folder}/{version}.mod", goMod);
        Write($"{folder}/{version}.info", $$"""{"Version":"{{version}}","Time":"2026-01-01T00:00:00Z"}""");
        File.AppendAllText($"{folder}/list", version + "\n");
        Env["GONOSUMDB"] = "example.org";
        return $"file://{Root}/modules";
    }

    /// <summary>Installs one of the testbed's toolchains under its own name, without unpacking it for each test.</summary>
    public void LendToolchain(Testbed testbed, string release)
    {
        Directory.CreateDirectory($"{Home}/toolchains");
        Directory.CreateSymbolicLink($"{Home}/toolchains/{release}", testbed.GoRoot(release));
    }

    /// <summary>The same with a receipt, which a release build checks the toolchain against.</summary>
    public void LendToolchainWithReceipt(Testbed testbed, string release)
    {
        LendToolchain(testbed, release);
        var sha256 = File.ReadAllText($"{testbed.Folder}/www/dl/{FakeSite.FileName(release)}.sha256");
        var receipt = new Core.Store.Receipt(FakeGo.Platform, "origin", testbed.Url, "the test")
        {
            Sha256 = sha256,
            Installed = DateTimeOffset.UtcNow,
        };
        Write($"{Home}/receipts/{release}.receipt", receipt.Serialize());
        Write(
            $"{Home}/receipts/{release}.sha256",
            HashLists.GetOrAdd(testbed.GoRoot(release), root => new(() => HashListOf(root))).Value
        );
    }

    private static string HashListOf(string root) =>
        string.Concat(
            FileTree.FileNames(root).Select(name => $"{Core.Trust.Sha256.OfFile(Path.Join(root, name))}  {name}\n")
        );

    /// <summary>Puts one of this machine's programs on the sandbox's PATH.</summary>
    public void Borrow(params string[] programs)
    {
        foreach (var name in programs)
            WriteProgram(Path.Join(Bin, name), $"exec {Quote(Needs.Program(name))} \"$@\"");
        Env["DOTNET_ROOT"] = Environment.GetEnvironmentVariable("DOTNET_ROOT");
        (Env["POWERSHELL_TELEMETRY_OPTOUT"], Env["POWERSHELL_UPDATECHECK"], Env["DOTNET_CLI_TELEMETRY_OPTOUT"]) = (
            "1",
            "Off",
            "1"
        );
    }

    /// <summary>Every path below a folder with its content's hash, to show that nothing changed.</summary>
    public string Snapshot(string folder) =>
        Run($"cd {Quote(folder)} && find . -type f -exec sha256sum {{}} + -o -printf '%p %y %l\\n' | sort").Line;

    /// <summary>True if goshim has saved a launch for the fast path to repeat, in any home of this sandbox.</summary>
    public bool HasLaunchRecords()
    {
        var nearTheTop = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 3,
            AttributesToSkip = FileAttributes.ReparsePoint,
        };
        return Directory.Exists($"{Home}/launches")
            || Directory.EnumerateDirectories(Root, "launches", nearTheTop).Any();
    }

    public void AssertNothingLeftBehind()
    {
        Assert.Empty(Toolchains);
        Assert.Empty(Names(Path.Join(Home, "downloads")));
        Assert.Empty(Names(Path.Join(Home, "receipts")));
    }

    public void Dispose()
    {
        Site.Dispose();
        FileMoves.TryDelete(Root);
        GC.SuppressFinalize(this);
    }
}
