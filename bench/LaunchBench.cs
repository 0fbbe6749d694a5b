namespace GoShim.Bench;

/// <summary>The time that each launcher adds: its median, less that of the very file that it ends up running, started directly.</summary>
internal static class LaunchBench
{
    private const int Rounds = 501;
    private const string Switch = "Go's own switch",
        Bare = "a bare C `execv`",
        Plain = "goshim, go.mod alone",
        Tool = "example.com/hello@v1.0.0";

    public static void Run(Workspace space, Report report) => Run(space, report, triesLeft: 3);

    private static void Run(Workspace space, Report report, int triesLeft)
    {
        var (plain, locked, deep) = (
            space.Project("plain"),
            space.Project("locked"),
            space.Folder($"plain/{string.Join('/', Enumerable.Range(1, 10))}")
        );
        space.Shell(
            locked,
            $"{space.Goshim} install && {space.Goshim} pin 1.22 && {space.Goshim} lock && {space.Goshim} tool add {Tool}"
        );
        // A real lock has two hashes for each of about forty platforms, and the testbed has one platform.
        var others = Enumerable.Range(0, 38).Select(number => $"other{number}-amd64 = ").ToList();
        File.WriteAllText(
            $"{locked}/go-toolchain.lock",
            File.ReadAllText($"{locked}/go-toolchain.lock")
                .Replace(
                    "sha256]\n",
                    "sha256]\n" + string.Concat(others.Select(key => $"{key}\"{new string('0', 64)}\"\n"))
                )
                .Replace(
                    "h1]\n",
                    "h1]\n" + string.Concat(others.Select(key => $"{key}\"h1:{new string('A', 43)}=\"\n"))
                )
        );

        Call Version(string go, string folder) => space.In(folder, go, "version").Printing(Workspace.Release);
        var (real, switching) = (
            $"{space.Home}/toolchains/{Workspace.Release}/bin/go",
            Version(Workspace.Testbed("goroot/go1.21.13/bin/go"), plain)
        );
        var switched = space.In(plain, switching.Words[0], "env", "GOROOT").Output() + "/bin/go";
        var tool = space.In(locked, space.In(locked, space.Goshim, "tool", "sync").Output().Split(": ")[1]);
        space.Shell(locked, $"{space.Goshim} tool link hello");
        Call Hello(Call call) => call.Printing("hello v1.0.0");
        List<(string Name, Call Launched, Call Direct, double? Limit)> rows =
        [
            (Switch, switching, Version(switched, plain), null),
            (Plain, Version(space.Go, plain), Version(real, plain), 0.4),
            ("goshim, pin and lock", Version(space.Go, locked), Version(real, locked), 0.4),
            ("goshim, ten folders deep", Version(space.Go, deep), Version(real, deep), 0.4),
            (
                "goshim, go.mod alone, fast-launch off",
                Version(space.Go, plain).With("GOSHIM_FAST_LAUNCH", "off"),
                Version(real, plain),
                0.8
            ),
            (
                "goshim, pin and lock, fast-launch off",
                Version(space.Go, locked).With("GOSHIM_FAST_LAUNCH", "off"),
                Version(real, locked),
                null
            ),
            .. Peers(space),
            ("goshim as go1.N.P", Version($"{space.Home}/bin/{Workspace.Release}", plain), Version(real, plain), 0.3),
            ("goshim, a linked tool", Hello(space.In(locked, $"{space.Home}/bin/hello")), tool, 0.3),
            ("goshim, a tool in a task", Hello(InTask(space, locked, "hello")), tool, 0.3),
            ("goshim tool run", Hello(space.In(locked, space.Goshim, "tool", "run", "hello")), tool, 0.3),
        ];

        // A record's slot depends on the temporary folder's name. Two calls in one slot would keep evicting each other.
        var repeated = rows.FindAll(row => row.Limit <= 0.4);
        Directory.Delete($"{space.Home}/launches", recursive: true);
        repeated.ForEach(row => row.Launched.Time());
        if (Directory.GetFiles($"{space.Home}/launches").Length < repeated.Count && triesLeft > 0)
        {
            using var another = new Workspace(space.Goshim);
            Run(another, report, triesLeft - 1);
            return;
        }

        var medians = Call.Medians(
            Rounds,
            rows.SelectMany(row => new[] { (row.Name, row.Launched), (row.Name + " direct", row.Direct) })
                .ToDictionary(pair => pair.Item1, pair => new Func<int, Call>(_ => pair.Item2))
        );
        double Added(string name) => medians[name] - medians[name + " direct"];
        foreach (var (name, _, _, limit) in rows)
            report.Compared("Time added to a warm launch", name, Added(name), "ms", Switch, Added(Switch), limit);

        AgainstBareExec(
            report,
            Version(BareLauncher(space, real), plain),
            Version(space.Go, plain),
            Version(real, plain)
        );

        // It links the program on every call, so a few rounds are plenty.
        var goRun = Call.Medians(
            11,
            new() { ["run"] = _ => space.In(locked, real, "run", Tool), ["direct"] = _ => tool }
        );
        report.Absolute("Time added by `go run package@version`", goRun["run"] - goRun["direct"], "ms");
    }

    /// <summary>The difference is a fraction of a millisecond, so it takes more rounds.</summary>
    private static void AgainstBareExec(Report report, Call bare, Call goshim, Call direct)
    {
        const string Work = "Time added, against the least that a launcher can add";
        var medians = Call.Medians(
            1501,
            new()
            {
                [Bare] = _ => bare,
                [Plain] = _ => goshim,
                ["direct"] = _ => direct,
            }
        );
        double Added(string name) => medians[name] - medians["direct"];
        report.Compared(Work, Bare, Added(Bare), "ms", Bare, Added(Bare), null);
        report.Compared(Work, Plain, Added(Plain), "ms", Bare, Added(Bare), 1.5);
    }

    private static string BareLauncher(Workspace space, string go)
    {
        File.WriteAllText(
            $"{space.Root}/bare.c",
            $"#include <unistd.h>\nint main(int count, char **words) {{ return execv(\"{go}\", words); }}\n"
        );
        space.Shell(space.Root, "gcc -O2 -o bare bare.c");
        return $"{space.Root}/bare";
    }

    /// <summary>The call that a task's shell makes: the program that it finds, with the task's own variables.</summary>
    private static Call InTask(Workspace space, string project, string tool)
    {
        File.AppendAllText($"{project}/go-toolchain.toml", "\n[tasks]\nvariables = \"sh -c 'env >../variables'\"\n");
        space.In(project, space.Goshim, "task", "variables").Output();
        var variables = File.ReadLines($"{space.Root}/variables")
            .Select(line => line.Split('=', 2))
            .Where(pair => pair[0] != "PWD")
            .ToDictionary(pair => pair[0], pair => pair[1]);
        var program = variables["PATH"].Split(':').Select(folder => Path.Join(folder, tool)).First(File.Exists);
        return new(project, variables, program);
    }

    private static IEnumerable<(string, Call, Call, double?)> Peers(Workspace space)
    {
        if (Workspace.Peer("mise") is { } mise)
        {
            var project = space.Project("mise");
            space.Shell(project, $"{mise} use go@{Workspace.Release[2..]} && {mise} reshim");
            yield return (
                "mise",
                space
                    .In(project, $"{space.Variables["HOME"]}/.local/share/mise/shims/go", "version")
                    .Printing(Workspace.Release),
                space.In(project, space.In(project, mise, "which", "go").Output().Split('\n')[^1], "version"),
                null
            );
        }
        if (Workspace.Peer("rustup") is { } rustup && Workspace.Peer("cargo") is { } proxy)
        {
            // One of the user's Rust toolchains, linked into a temporary rustup home.
            var cargo =
                Directory.GetDirectories(
                    Path.Join(
                        Environment.GetEnvironmentVariable("RUSTUP_HOME")
                            ?? Environment.GetEnvironmentVariable("HOME") + "/.rustup",
                        "toolchains"
                    )
                )[0] + "/bin/cargo";
            var project = space.Folder("rust");
            space.Shell(
                project,
                $"{rustup} toolchain link real {cargo[..^"/bin/cargo".Length]} && printf '[toolchain]\\nchannel = \"real\"\\n' >rust-toolchain.toml"
            );
            yield return (
                "rustup (`cargo --version`)",
                space.In(project, proxy, "--version").Printing("cargo"),
                space.In(project, cargo, "--version"),
                null
            );
        }
    }
}
