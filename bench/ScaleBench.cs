namespace GoShim.Bench;

/// <summary>How the manager's time grows with what it is given.</summary>
internal static class ScaleBench
{
    public static void Run(Workspace space, Report report)
    {
        var project = space.Project("project");
        space.In(project, space.Goshim, "install").Output();

        // Each has the real toolchain's receipt and a `go`, which is all that `list` looks at.
        Call List(int count)
        {
            var home = space.Folder($"home-{count}");
            space.Shell(
                home,
                $"mkdir receipts used; for n in $(seq {count}); do mkdir -p toolchains/go1.22.$n/bin; touch toolchains/go1.22.$n/bin/go used/go1.22.$n; cp {space.Home}/receipts/*.receipt receipts/go1.22.$n.receipt; done"
            );
            return space.In(space.Root, space.Goshim, "list").With("GOSHIM_HOME", home).Printing($"go1.22.{count} ");
        }
        Compare("`goshim list`", 201, ("10 toolchains", List(10)), ("100 toolchains", List(100)), limit: 2);

        Call Scan(int folders)
        {
            var repository = space.Project($"tree-{folders}");
            for (var number = 0; number < folders / 10; number++)
            {
                for (var package = 1; package < 10; package++)
                    space.Folder($"tree-{folders}/m{number}/p{package}");
                File.Copy($"{repository}/go.mod", $"{repository}/m{number}/go.mod");
            }
            return space.In(repository, space.Goshim, "why", "--all").Printing($"m{folders / 10 - 1} ");
        }
        Compare(
            "`goshim why --all`, one module in ten folders",
            21,
            ("1,000 folders", Scan(1000)),
            ("10,000 folders", Scan(10_000)),
            limit: 12
        );

        var database = space.Folder("vulndb");
        File.WriteAllText(
            $"{space.Folder("vulndb/index")}/modules.json",
            """[{"path":"stdlib","vulns":[{"id":"GO-1"}]}]"""
        );
        File.WriteAllText(
            $"{space.Folder("vulndb/ID")}/GO-1.json",
            """{"id":"GO-1","affected":[{"package":{"name":"stdlib"},"ranges":[{"type":"SEMVER","events":[{"introduced":"0"},{"fixed":"1.18.0"}]}]}]}"""
        );
        Call Audit(int count)
        {
            for (var number = 0; number < count; number++)
            {
                var repository = space.Project($"audit-{count}/r{number}");
                var version = Workspace.Releases[number % Workspace.Releases.Count][2..];
                File.WriteAllText($"{repository}/go.mod", "module example.com/app\n\ngo 1.19\n");
                File.WriteAllText($"{repository}/.go-version", version);
                File.WriteAllText(
                    $"{repository}/Dockerfile",
                    $"ARG GO={version}\nFROM golang:${{GO}}-alpine\nRUN go build .\n"
                );
                File.WriteAllText(
                    $"{space.Folder($"audit-{count}/r{number}/.github/workflows")}/test.yml",
                    $"on: push\njobs:\n  test:\n    steps:\n      - uses: actions/setup-go@v6\n        with:\n          go-version: '{version}'\n"
                );
            }
            return space
                .In(space.Folder($"audit-{count}"), space.Goshim, "audit", "--recursive")
                .With("GOSHIM_VULNDB", database)
                .Printing($"checked {count} modules and {2 * count} other places");
        }
        Compare(
            "`goshim audit --recursive`, each with a Dockerfile and a workflow",
            21,
            ("100 repositories", Audit(100)),
            ("1,000 repositories", Audit(1000)),
            limit: 12
        );

        Call Members(int count)
        {
            var repository = space.Project($"workspace-{count}");
            var names = Enumerable.Range(0, count).Select(number => $"m{number}").ToList();
            names.ForEach(name =>
                File.Copy($"{repository}/go.mod", $"{space.Folder($"workspace-{count}/{name}")}/go.mod")
            );
            File.WriteAllLines(
                $"{repository}/go.work",
                names.Select(name => $"use ./{name}").Prepend($"go {Workspace.Release[2..]}")
            );
            return space.In(repository, space.Goshim, "why", "--all").Printing($"{names[^1]} ");
        }
        Compare(
            "`goshim why --all` in a workspace",
            21,
            ("100 modules", Members(100)),
            ("1,000 modules", Members(1000)),
            limit: 12
        );

        string Table(string name, int count, Func<int, string> entry)
        {
            var repository = space.Project($"{name}-{count}");
            File.WriteAllLines(
                $"{repository}/go-toolchain.toml",
                Enumerable.Range(0, count).Select(entry).Prepend($"[{name}]")
            );
            return repository;
        }
        Call Tools(int count)
        {
            var repository = Table("tools", count, number => $"t{number} = {{ version = '1', url = '/bin/true' }}");
            space.In(repository, space.Goshim, "lock").Output();
            return space.In(repository, space.Goshim, "tool", "list").Printing($"t{count - 1} ");
        }
        Compare(
            "`goshim tool list`, with a lock",
            21,
            ("50 prebuilt tools", Tools(50)),
            ("500 prebuilt tools", Tools(500)),
            limit: 12
        );

        Call Tasks(int count)
        {
            var repository = Table("tasks", count, number =>
                $"t{number} = {{ run = 'true', deps = [{(number == 0 ? "" : $"'t{number - 1}'")}] }}"
            );
            return space.In(repository, space.Goshim, "task", $"t{count - 1}");
        }
        Compare(
            "`goshim task`, at the end of a chain",
            1,
            ("500 tasks", Tasks(500)),
            ("5,000 tasks", Tasks(5000)),
            limit: 12
        );

        void Compare(
            string work,
            int rounds,
            (string Name, Call Call) small,
            (string Name, Call Call) large,
            double limit
        )
        {
            var medians = Call.Medians(
                rounds,
                new() { [small.Name] = _ => small.Call, [large.Name] = _ => large.Call }
            );
            report.Compared(work, small.Name, medians[small.Name], "ms", small.Name, medians[small.Name], null);
            report.Compared(work, large.Name, medians[large.Name], "ms", small.Name, medians[small.Name], limit);
        }
    }

    public static void Release(Workspace space, Report report)
    {
        const string Loop = "a loop of `go build`";
        var (project, caches) = (space.Project("app"), 0);
        File.WriteAllText($"{project}/main.go", "package main\n\nimport \"fmt\"\n\nfunc main() { fmt.Println() }\n");
        space.Shell(
            project,
            $"{space.Goshim} install && git add . && git -c user.name=b -c user.email=b@localhost commit -qm app && git tag v1.0.0"
        );
        Func<int, Call> Cold(params string[] words) =>
            _ => space.In(project, words).With("GOCACHE", space.Folder($"caches/{caches++}"));

        var medians = Call.Medians(
            1,
            new()
            {
                [Loop] = Cold(
                    "/bin/sh",
                    "-ec",
                    "for os in linux darwin windows; do for arch in amd64 arm64; do GOOS=$os GOARCH=$arch CGO_ENABLED=0 "
                        + $"{space.Home}/toolchains/{Workspace.Release}/bin/go build -trimpath -buildvcs=false -ldflags '-s -w' -o ~/$os-$arch; done; done"
                ),
                ["goshim release build"] = Cold(space.Goshim, "release", "build"),
            }
        );
        foreach (var (name, median) in medians)
            report.Compared(
                "Six targets, from a cold build cache",
                name,
                median / 1000,
                "s",
                Loop,
                medians[Loop] / 1000,
                name == Loop ? null : 1.25
            );
    }
}
