using CsCheck;

namespace GoShim.Tests.Launch;

[Trait("Runs", "Once")]
public sealed class FastLaunchTests : Sandbox
{
    private static readonly string[] Versions = ["1.21.0", "1.22.0", "1.22.3", "1.23.0", "1.23.5"];

    public FastLaunchTests()
    {
        Env["GOSHIM_FAST_LAUNCH"] = null;
        Write("go.mod", "module m\ngo 1.22\n");
        Run("goshim install && go version").Ok();
    }

    private string[] Records => Directory.GetFiles(Path.Join(Home, "launches"));

    [Fact]
    public void A_repeated_call_never_starts_the_runtime_whatever_its_plain_arguments()
    {
        Assert.False(IsEarly("go build -o first -ldflags=-s ./a"));
        Assert.True(IsEarly("go build -o second -ldflags=-w ./b ./c"));
        Assert.False(IsEarly("go +1.22 build"));
        Assert.True(IsEarly("go +1.22 build"));
    }

    [Fact]
    public void A_call_never_gets_the_Go_of_an_earlier_call_that_differs_in_a_word_that_matters()
    {
        Run("goshim install 1.21.13 1.23.5").Ok();
        PlaceGo($"{Home}/toolchains/go1.27.5", "go1.27.5");
        Env["GOSHIM_DEFAULT"] = "1.27.5";
        Write("new.mod", "module m\ngo 1.23.5\n");
        Write("old/go.mod", "module m\ngo 1.21.13\n");
        var command = Seeded.AnyOf("build", "run", "test", "env", "help", "mod", "tool", "+1.22 build", "-C");
        var flag = Seeded.AnyOf(
            "-json -tags -C -modfile -modfile=new.mod -modfile=go.mod -gcflags -gcflags=-N -gcflags=-l -artifacts -artifacts=x -w -args --".Split(
                ' '
            )
        );
        var plain = Seeded.AnyOf(". old new.mod all=-N x.org/y@v1 tidy telemetry GOAUTH GOTOOLCHAIN".Split(' '));

        // Two calls with the same flags, and plain words that differ in their number or their text.
        var pairOfWords = Gen.OneOf(
            flag.Select(word => (word, word)),
            Gen.Select(plain, plain),
            plain.Select(word => (word, ""))
        );
        var releases = new HashSet<string>();
        Gen.Select(command, pairOfWords.Array[1, 4])
            .ForAll(250, pair =>
            {
                string[] calls =
                [
                    $"go {pair.Item1} {string.Join(' ', pair.Item2.Select(words => words.Item1))}",
                    $"go {pair.Item1} {string.Join(' ', pair.Item2.Select(words => words.Item2))}",
                ];
                var fast = Run($"{calls[0]}; {calls[1]}; {calls[0]}");
                var ordinary = Run($"export GOSHIM_FAST_LAUNCH=off; {calls[0]}; {calls[1]}; {calls[0]}");
                Assert.Equal((ordinary.Out, ordinary.Err), (fast.Out, fast.Err));
                releases.Add(fast.Out.Split(' ')[0]);
            });
        Assert.Superset(new HashSet<string> { "go1.22.12", "go1.27.5" }, releases);
    }

    [Theory]
    [InlineData("go build", "printf '[tools]\\ngo = \"1.23\"\\n' >mise.toml")]
    [InlineData("go build", "printf 'module m\\ngo 1.19\\n' >go.mod")]
    [InlineData("go build", "echo 'godebug panicnil=1' >>go.mod")]
    [InlineData("go test ./...", "echo 1.22 >.go-version")]
    [InlineData("go generate", "echo 1.22 >.go-version && echo 'toolchain go1.23.5' >>go.mod")]
    [InlineData("go get x.org/y", "true")]
    [InlineData("go mod tidy", "true")]
    [InlineData("go run x.org/y@v1", "true")]
    [InlineData("go1.22.12 build", "true")]
    [InlineData("go build", "export HOME=$PWD")]
    public void Every_kind_of_call_is_repeated_early(string call, string before)
    {
        Run("goshim setup --no-modify-path && goshim install stable").Ok();
        Env["PATH"] = $"{Home}/bin:{Env["PATH"]}";
        var project = "printf 'module m\\ngo 1.22\\n' >go.mod && " + before;
        Run($"{project} && {call} && {call}").Ok();
        Assert.True(IsEarly(call, project));
    }

    [Theory]
    [InlineData("export GOSHIM_FAST_LAUNCH=off")]
    [InlineData("goshim config set fast-launch off")]
    public void One_setting_turns_it_off(string change)
    {
        Assert.False(IsEarly("go version", change));
        Assert.False(IsEarly("go version", change));
    }

    [Fact]
    public void A_truncated_or_garbled_record_is_a_miss()
    {
        var (path, whole) = (Records.Single(), File.ReadAllBytes(Records.Single()));
        Seeded
            .Mutations(whole)
            .ForAll(150, bytes =>
            {
                File.WriteAllBytes(path, bytes);
                Run("go version").Silent().Prints("go1.22.12");
                Assert.Equal(whole, File.ReadAllBytes(path));
            });
    }

    [Fact]
    public void Records_are_private_bounded_and_hold_no_secret()
    {
        Write($"{User}/.config/go/env", "GOPROXY=https://me:hunter2@localhost\n");
        Run("for n in $(seq 600); do mkdir d$n; (cd d$n; go version) || exit; done").Ok();
        Assert.InRange(Records.Length, 100, 256);
        Assert.All(Records, path => Assert.Equal(Core.Files.AtomicFile.Private, File.GetUnixFileMode(path)));
        Assert.All(Records, path => Assert.DoesNotContain("hunter2", File.ReadAllText(path)));
    }

    [Fact]
    public void A_call_whose_slot_is_anothers_takes_its_second_one()
    {
        var slot = Records.Single();
        var call = File.ReadAllBytes(slot)[16..24];
        Run($"rm {slot} && go test").Ok();
        File.Move(Records.Single(), slot, overwrite: true);
        var anothers = File.ReadAllBytes(slot);

        Assert.False(IsEarly("go version"));
        Assert.True(IsEarly("go version"));
        var hasOneSlotOnly = call[0] == call[1];
        Assert.Equal(!hasOneSlotOnly, anothers.SequenceEqual(File.ReadAllBytes(slot)));
    }

    [Fact]
    public void A_repeated_call_loads_no_libm_though_the_manager_can_when_it_has_to()
    {
        var traced = $"{Needs.Program("strace")} -o {Root}/trace -f -b execve -e trace=openat";
        Run($"{traced} go version && cat {Root}/trace").Prints("libc.so").Never("libm.so");
        Run($"{traced} goshim list && cat {Root}/trace").Ok().Prints("go1.22.12", "libm.so");
    }

    [Fact]
    public void A_repeated_call_sees_a_new_toolchain_among_many_and_passes_on_more_words_than_its_buffer_holds()
    {
        Run($"cd {Home}/toolchains && seq -f 'other-%g' 500 | xargs mkdir && cd {Work} && go vet").Ok();
        Assert.True(IsEarly("go vet $(seq 9000)"));
        Run("go vet $(seq 9000)").Prints("args=[vet 1 2 ", " 8999 9000]");
        PlaceGo($"{Home}/toolchains/go1.22.13", "go1.22.13");
        Assert.Equal("go1.22.13", Reaches());
    }

    [Fact]
    public void A_call_in_a_workspace_of_any_size_is_repeated_until_a_member_changes()
    {
        var members = Enumerable.Range(0, 1500).Select(number => $"services/service{number}").ToList();
        members.ForEach(member => Write($"{member}/go.mod", "module m\ngo 1.22.3\n"));
        Write("go.work", "go 1.22.3\n" + string.Concat(members.Select(member => $"use ./{member}\n")));
        Run("goshim install && go version").Ok();
        Assert.True(IsEarly("go version"));
        Write($"{members[^1]}/go.mod", "module m\ngo 1.22.0\n");
        Assert.False(IsEarly("go version"));
    }

    [Fact]
    public void A_record_that_others_could_have_written_is_a_miss() =>
        Assert.False(IsEarly("go version", $"chmod 666 {Records.Single()}"));

    [Fact]
    public void Use_is_recorded_for_gc_with_one_write_a_day()
    {
        string Written() => Run($"cd {Home} && find . -type f -newer {Work}/stamp").Line;
        Run(
                $"find {Home} -exec touch -h -d '3 hours ago' {{}} + && touch -d '2 hours ago' stamp && go version && go version"
            )
            .Ok();
        Assert.Equal("", Written());
        Run($"touch -d '40 days ago' {Home}/used/* && go version && go version").Ok();
        Assert.Equal("./used/go1.22.12", Written());
        Run("goshim gc").Prints("nothing to remove");
    }

    [Fact]
    public void After_any_changes_both_paths_give_the_same_program_arguments_and_environment()
    {
        Run(
                $"rm {Bin}/* && cp {NativeBinary.Path} {Bin}/goshim && ln -s goshim {Bin}/go && ln -s goshim {Bin}/gofmt && mkdir -p a/b c && goshim install {string.Join(' ', Versions)}"
            )
            .Ok();
        PlaceGo($"{Root}/tip", "go1.25.0");
        Env["GOSHIM_AUTO_INSTALL"] = "off";
        Folder = PathOf("a/b");
        var (early, outcomes) = (0, new HashSet<string>());
        const string Report = """eval 'echo "$0 $*"; tr "\0" "\n" </proc/$$/environ | grep -v FAST_LAUNCH'""";
        string[] calls =
        [
            $"go {Report}",
            $"go +1.22 {Report}",
            "go -C ../../c build",
            "go install x.org/y@v1",
            "go env GOTOOLCHAIN",
            "go env GOROOT",
            "go test ./...",
            "go get x.org/y",
            "go mod tidy -go=1.23",
            "go mod tidy",
            "gofmt -l",
        ];

        Gen.Select(Changes(), Gen.Int[0, calls.Length * 2])
            .ForAll(400, step =>
            {
                var (change, call) = (step.Item1, calls.ElementAtOrDefault(step.Item2) ?? calls[0]);
                Run(call);
                change();
                var (fast, ordinary) = (Run(call), Run("GOSHIM_FAST_LAUNCH=off " + call));
                Assert.Equal((ordinary.ExitCode, ordinary.Out, ordinary.Err), (fast.ExitCode, fast.Out, fast.Err));
                outcomes.Add(fast.Out);
                early += fast.ExitCode == 0 && IsEarly(call) ? 1 : 0;
            });
        // Agreement would mean nothing if the early path never ran, or the answer never changed.
        Assert.InRange(early, 100, 400);
        Assert.InRange(outcomes.Count, 30, 400);
    }

    private Gen<Action> Changes()
    {
        var (version, folder) = (Seeded.AnyOf(Versions), Seeded.AnyOf(".", "..", "../..", "../../c", User));
        Gen<Action> Shell(Gen<string> script) => script.Select(text => new Action(() => Run(text)));
        // The same size and the same time: only the content tells.
        Gen<Action> Edit(string name, string format) =>
            Gen.Select(folder, version, (where, number) =>
                new Action(() =>
                    File.SetLastWriteTimeUtc(Write($"{where}/{name}", format.Replace("V", number)), DateTime.UnixEpoch)
                )
            );
        Gen<Action> Variable(string name, params string[] values) =>
            Seeded.AnyOf([.. values, null, null, null]).Select(value => new Action(() => Env[name] = value));
        return Gen.Frequency(
            (3, Edit("go.mod", "module m\ngo V\n")),
            (1, Edit("go.mod", "go 1.21\ntoolchain goV\n")),
            (1, Edit("go.work", "go V\n")),
            (2, Edit(".go-version", "V\n")),
            (1, Edit("go-toolchain.toml", "[toolchain]\nversion = 'V'\n")),
            (1, Edit(".tool-versions", "go V\n")),
            (1, Edit("mise.toml", "[tools]\ngo = 'V'\n")),
            (1, Edit("go.mod", "module m\ngo V\ngodebug a=1\n")),
            (
                8,
                Shell(
                    Gen.Select(
                        folder,
                        Seeded.AnyOf(
                            "go.*",
                            ".go-version .tool-versions mise.toml go-toolchain.*",
                            ".git",
                            "go-toolchain.lock"
                        ),
                        (where, names) => $"cd {where} && rm -rf {names}"
                    )
                )
            ),
            (1, Shell(folder.Select(where => $"mkdir {where}/.git"))),
            (1, Shell(Gen.Const("cd ../.. && mv a x && mv c a && mv x c && mkdir -p a/b"))),
            (1, Shell(version.Select(number => $"goshim uninstall {number}"))),
            (3, Shell(version.Select(number => $"goshim install {number}"))),
            (1, Shell(version.Select(number => $"goshim default {number}"))),
            (
                1,
                Shell(
                    Seeded.AnyOf(
                        "goshim lock",
                        "goshim install stable",
                        $"goshim link tip {Root}/tip",
                        "goshim unlink tip",
                        "goshim config set go-line minimum",
                        "goshim config unset go-line"
                    )
                )
            ),
            (
                1,
                Shell(
                    Seeded.AnyOf(
                        $"mkdir -p {User}/.config/go && echo GOTOOLCHAIN=go1.22.3+auto >{User}/.config/go/env",
                        $"rm {User}/.config/go/env"
                    )
                )
            ),
            (1, Shell(Gen.Const($"cp {Bin}/goshim {Bin}/new && mv {Bin}/new {Bin}/goshim"))),
            (1, Variable("GOTOOLCHAIN", "local", "go1.22.0", "go1.23.0+auto", "")),
            (1, Variable("GOSHIM_TOOLCHAIN", "1.22", "tip")),
            (1, Variable("GOROOT", "/x")),
            (1, Variable("GOWORK", "off")),
            (1, Variable("GOSHIM_GO_LINE", "latest-patch")),
            (1, Variable("GOMODCACHE", Work)),
            (1, Variable("GOSHIM_OLDEST", "1.22"))
        );
    }

    /// <summary>The runtime's first acts include setting a handler for SIGSEGV, which neither the early path nor a script does.</summary>
    private bool IsEarly(string call, string before = "true")
    {
        Run($"{before} && {Needs.Program("strace")} -o {Root}/trace -b execve -e trace=rt_sigaction,execve {call}");
        if (Read($"{Root}/trace").Contains("SIGSEGV", StringComparison.Ordinal))
            return false;
        Assert.Equal(
            2,
            File.ReadLines($"{Root}/trace").Count(line => line.StartsWith("execve(", StringComparison.Ordinal))
        );
        return true;
    }
}
