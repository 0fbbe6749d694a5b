namespace GoShim.Bench;

/// <summary>The time that each launcher adds: its median, less that of the very file that it ends up running, started directly.</summary>
internal sealed class LaunchBench(Workspace space, Report report)
{
    private const string Tool = "example.com/hello@v1.0.0";

    private readonly string plain = space.Project("plain");
    private readonly string locked = space.Project("locked");

    /// <summary>A call through a launcher, and the same work without it.</summary>
    private sealed record Contender(string Name, Call Launched, Call Direct, double? Limit = null);

    private string RealGo => $"{space.Home}/toolchains/{Workspace.Release}/bin/go";

    /// <param name="releaseFile">The same goshim, as it is linked for old systems.</param>
    /// <param name="emptyLaunchers">The folder where bench/run.sh has published EmptyLauncher.</param>
    public void Run(string releaseFile, string emptyLaunchers)
    {
        PinAndLock();
        var tool = BuildAndLinkTool();
        Compare(
            "Time added to a warm launch",
            rounds: 301,
            [GosOwnSwitch(), .. Launches(), .. Peers(), .. Tools(tool)]
        );

        // These differ by a fraction of a millisecond, so they take more rounds.
        Compare("Time added, against the least that a launcher can add", rounds: 2001, AgainstBareExec(releaseFile));
        Compare("Time added by the ordinary path", rounds: 601, AgainstEmptyLauncher(emptyLaunchers));
        Compare("Time added in a workspace of 1,500 modules", rounds: 51, InLargeWorkspace());

        // It links the program on every call, so a few rounds are plenty.
        var goRun = Call.Medians(
            11,
            new() { ["run"] = _ => space.In(locked, RealGo, "run", Tool), ["direct"] = _ => tool }
        );
        report.Absolute("Time added by `go run package@version`", goRun["run"] - goRun["direct"], "ms");
    }

    /// <param name="contenders">The first is the measure of the others.</param>
    private void Compare(string work, int rounds, List<Contender> contenders)
    {
        Dictionary<string, Func<int, Call>> calls = [];
        foreach (var contender in contenders)
        {
            calls[contender.Name] = _ => contender.Launched;
            calls[$"{contender.Name}, direct"] = _ => contender.Direct;
        }
        var medians = Call.Medians(rounds, calls);
        double Added(Contender contender) => medians[contender.Name] - medians[$"{contender.Name}, direct"];

        var baseline = contenders[0];
        foreach (var contender in contenders)
            report.Compared(
                work,
                contender.Name,
                Added(contender),
                "ms",
                baseline.Name,
                Added(baseline),
                contender.Limit
            );
    }

    private Call Version(string go, string folder) => space.In(folder, go, "version").Printing(Workspace.Release);

    /// <summary>A real lock has two hashes for each of about forty platforms, and the testbed has one platform.</summary>
    private void PinAndLock()
    {
        space.Shell(
            locked,
            $"{space.Goshim} install && {space.Goshim} pin {Workspace.SeriesOf(Workspace.Release)} && {space.Goshim} lock"
        );
        space.Shell(locked, $"{space.Goshim} tool add {Tool}");
        static string Lines(string hash) =>
            string.Concat(Enumerable.Range(0, 38).Select(number => $"other{number}-amd64 = \"{hash}\"\n"));

        var path = $"{locked}/go-toolchain.lock";
        var padded = File.ReadAllText(path)
            .Replace("sha256]\n", "sha256]\n" + Lines(new('0', 64)))
            .Replace("h1]\n", "h1]\n" + Lines($"h1:{new string('A', 43)}="));
        File.WriteAllText(path, padded);
    }

    /// <returns>The call of the tool's own file.</returns>
    private Call BuildAndLinkTool()
    {
        var program = space.In(locked, space.Goshim, "tool", "sync").Output().Split(": ")[1];
        space.Shell(locked, $"{space.Goshim} tool link hello");
        return space.In(locked, program);
    }

    private Contender GosOwnSwitch()
    {
        var older = Workspace.TestbedPath($"goroot/{Workspace.NewestOfEach[1]}/bin/go");
        var switching = Version(older, plain);
        var switchedTo = space.In(plain, older, "env", "GOROOT").Output() + "/bin/go";
        return new("Go's own switch", switching, Version(switchedTo, plain));
    }

    private Contender In(string folder, string name, double? limit) =>
        new($"goshim, {name}", Version(space.Go, folder), Version(RealGo, folder), limit);

    private static Contender Ordinary(Contender early) =>
        early with
        {
            Name = $"{early.Name}, fast-launch off",
            Launched = early.Launched.With("GOSHIM_FAST_LAUNCH", "off"),
        };

    /// <summary>These have no limit of their own. docs/performance.md says why.</summary>
    private List<Contender> AgainstEmptyLauncher(string folder)
    {
        // A file that is fresh from the linker is cached differently from an installed one, so these are copied too.
        Contender Empty(string name, string program)
        {
            var copy = Path.Join(space.Folder("empty"), Path.GetFileName(program));
            File.Copy(program, copy);
            return new(
                name,
                space.In(plain, copy, RealGo, "version").Printing(Workspace.Release),
                Version(RealGo, plain)
            );
        }
        return
        [
            Empty("an empty NativeAOT launcher", $"{folder}/empty-launcher"),
            Empty("the same, with goshim's code linked in and not run", $"{folder}/inside/goshim"),
            Ordinary(In(plain, "go.mod alone", limit: null)),
            Ordinary(In(locked, "pin and lock", limit: null)),
        ];
    }

    private List<Contender> InLargeWorkspace()
    {
        var top = space.Project("workspace");
        var goLine = $"go {Workspace.Release[2..]}\n";
        var members = Enumerable.Range(0, 1500).Select(number => $"services/service{number}").ToList();
        foreach (var member in members)
            File.WriteAllText(
                $"{space.Folder($"workspace/{member}")}/go.mod",
                $"module example.com/{member}\n{goLine}"
            );
        File.WriteAllText($"{top}/go.work", goLine + string.Concat(members.Select(member => $"use ./{member}\n")));
        return [Ordinary(In(top, "go.work", limit: null)), In(top, "go.work", limit: 1)];
    }

    private List<Contender> Launches()
    {
        var deep = space.Folder($"plain/{string.Join('/', Enumerable.Range(1, 10))}");
        var ownCommand = $"{space.Home}/bin/{Workspace.Release}";
        return
        [
            In(plain, "go.mod alone", 0.4),
            In(locked, "pin and lock", 0.4),
            In(deep, "ten folders deep", 0.4),
            Ordinary(In(plain, "go.mod alone", 0.8)),
            Ordinary(In(locked, "pin and lock", 0.8)),
            new("goshim as go1.N.P", Version(ownCommand, plain), Version(RealGo, plain), 0.3),
        ];
    }

    private List<Contender> Tools(Call direct)
    {
        Contender By(string name, Call call) => new(name, call.Printing("hello v1.0.0"), direct, 0.3);
        return
        [
            By("goshim, a linked tool", space.In(locked, $"{space.Home}/bin/hello")),
            By("goshim, a tool in a task", InTask("hello")),
            By("goshim tool run", space.In(locked, space.Goshim, "tool", "run", "hello")),
        ];
    }

    private List<Contender> AgainstBareExec(string releaseFile)
    {
        var source =
            $"#include <unistd.h>\nint main(int count, char **words) {{ return execv(\"{RealGo}\", words); }}\n";
        File.WriteAllText($"{space.Root}/bare.c", source);
        space.Shell(space.Root, "gcc -O2 -o bare bare.c");

        var direct = Version(RealGo, plain);
        // The release file shares the home, so that all three start the very same Go. It has a project of its own,
        // because a launch record is only for the file that wrote it.
        var releasedGo = $"{space.Folder("released")}/go";
        File.Copy(releaseFile, releasedGo);
        var throughRelease = Version(releasedGo, space.Project("other"));
        return
        [
            new("a bare C `execv`", Version($"{space.Root}/bare", plain), direct),
            new("goshim, go.mod alone", Version(space.Go, plain), direct, 1.5),
            new("the same, by the release file", throughRelease, direct, 1.5),
        ];
    }

    /// <summary>The call that a task's shell makes: the program that it finds, with the task's own variables.</summary>
    private Call InTask(string tool)
    {
        File.AppendAllText($"{locked}/go-toolchain.toml", "\n[tasks]\nvariables = \"sh -c 'env >../variables'\"\n");
        space.In(locked, space.Goshim, "task", "variables").Output();
        var variables = File.ReadLines($"{space.Root}/variables")
            .Select(line => line.Split('=', 2))
            .Where(pair => pair[0] != "PWD")
            .ToDictionary(pair => pair[0], pair => pair[1]);
        var program = variables["PATH"].Split(':').Select(folder => Path.Join(folder, tool)).First(File.Exists);
        return new(locked, variables, program);
    }

    private IEnumerable<Contender> Peers()
    {
        if (Workspace.Peer("mise") is { } mise)
            yield return Mise(mise);
        if (Workspace.Peer("rustup") is { } rustup && Workspace.Peer("cargo") is { } cargo)
            yield return Rustup(rustup, cargo);
    }

    private Contender Mise(string mise)
    {
        var project = space.Project("mise");
        space.Shell(project, $"{mise} use go@{Workspace.Release[2..]} && {mise} reshim");
        var shim = $"{space.Variables["HOME"]}/.local/share/mise/shims/go";
        var real = space.In(project, mise, "which", "go").Output().Split('\n')[^1];
        return new("mise", Version(shim, project), Version(real, project));
    }

    /// <summary>One of the user's Rust toolchains, linked into a temporary rustup home.</summary>
    private Contender Rustup(string rustup, string cargo)
    {
        var usersHome = Environment.GetEnvironmentVariable("RUSTUP_HOME")
            ?? Environment.GetEnvironmentVariable("HOME") + "/.rustup";
        var toolchain = Directory.GetDirectories($"{usersHome}/toolchains")[0];
        var project = space.Folder("rust");
        space.Shell(project, $"{rustup} toolchain link real {toolchain}");
        File.WriteAllText($"{project}/rust-toolchain.toml", "[toolchain]\nchannel = \"real\"\n");

        var launched = space.In(project, cargo, "--version").Printing("cargo");
        return new("rustup (`cargo --version`)", launched, space.In(project, $"{toolchain}/bin/cargo", "--version"));
    }
}
