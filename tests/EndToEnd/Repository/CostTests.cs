namespace GoShim.Tests.Repository;

/// <summary>The worst shapes of each file, at its limit, under a cap on memory and on processor time.</summary>
[Trait("Runs", "Once")]
public sealed class CostTests : Sandbox
{
    private const int Small = 1_040_000,
        Module = 16_700_000;
    private const string Toml = "go-toolchain.toml",
        Lock = "go-toolchain.lock",
        Mise = "[tools]\ngo = '1.22'\n";
    private static readonly string Long = new('a', Small / 2);

    private sealed record Shape(string File, string Command, Func<string> Text, string Answer);

    private static readonly Dictionary<string, Shape> Shapes = new()
    {
        ["a long table name with many keys"] = new(
            "mise.toml",
            "go version",
            () => Fill($"{Mise}[{Long}]\n", n => $"k{n}=1\n"),
            "go1.22"
        ),
        ["many different keys"] = new(
            "mise.toml",
            "go version",
            () => Fill($"{Mise}[env]\n", n => $"k{n}=1\n"),
            "go1.22"
        ),
        ["many tables"] = new("mise.toml", "go version", () => Fill(Mise, n => $"[t{n}]\n"), "go1.22"),
        ["deep keys"] = new("mise.toml", "go version", () => Fill(Mise, n => $"[t{n}{Times(".a", 60)}]\n"), "go1.22"),
        ["a long list"] = new("mise.toml", "go version", () => Fill($"{Mise}x = [", _ => "1,", "]"), "go1.22"),
        ["deep lists"] = new(
            "mise.toml",
            "go version",
            () => Fill($"{Mise}x = ", _ => "["),
            "this file names the project's Go"
        ),
        ["deep tables"] = new(Toml, "go version", () => Fill("x = ", _ => "{a="), Toml),
        ["one deep key"] = new(Toml, "go version", () => Fill("x", _ => ".a", " = 1"), "more than 64 parts"),
        ["many mistakes"] = new(Toml, "go version", () => Fill("", _ => "= ]\n"), $"{Toml}:1"),
        ["many unknown keys"] = new(Toml, "go version", () => Fill("", n => $"k{n}=1\n"), "unknown key"),
        ["many steps back"] = new(
            "mise.toml",
            "goshim why",
            () => Fill("[tools]\ngo = '", _ => "sub-0.0:", "1.22'"),
            "not a release"
        ),
        ["a long version"] = new(".go-version", "go version", () => Fill("1.22.", _ => "9"), ".go-version"),
        ["many bounds"] = new(".go-version", "go version", () => Fill("", _ => ">=1.22 ", "<1.23"), "go"),
        ["many prefixes"] = new(".go-version", "go version", () => Fill("", _ => "go@", "1.22"), "go"),
        ["many other tools"] = new(".tool-versions", "go version", () => Fill("", _ => "a 1\n", "go 1.22"), "go1.22"),
        ["blank lines"] = new("go.mod", "go version", () => Fill("", _ => "\n", size: Module), "go1.23"),
        ["many settings"] = new(
            "go.mod",
            "go version",
            () => Fill("go 1.23\n", n => $"godebug k{n}=1\n", size: Module),
            "go1.23"
        ),
        ["a long go line"] = new("go.mod", "go version", () => Fill("go 1.22.", _ => "9", size: Module), "go"),
        ["many tool lines"] = new(
            "go.mod",
            "goshim tool list",
            () => Fill("", n => $"tool a/t{n}\n", size: Module),
            "limit of 10000 tools"
        ),
        ["tools and requirements"] = new(
            "go.mod",
            "goshim tool list",
            () => Fill(Fill("", n => $"tool a{n}/t\n", size: 120_000), n => $"require a{n} v1.0.0\n", size: Module),
            "a9/t@v1.0.0"
        ),
        ["many members"] = new(
            "go.work",
            "go version",
            () => Fill("go 1.22\n", n => $"use ./{n}\n", size: Module),
            "go1.22"
        ),
        ["many locked modules"] = new(
            Lock,
            "goshim lock --check",
            () => Fill("format = 1\n[tools]\n", n => $"'m{n}@v1' = 'h1:{new string('A', 43)}='\n"),
            "which no tool uses"
        ),
        ["many module tools"] = new(
            Toml,
            "goshim lock --check",
            () => Fill("[tools]\n", n => $"t{n}='a/b/t{n}@v1.0.0'\n"),
            "no hash for the tool"
        ),
        ["many prebuilt tools"] = new(
            Toml,
            "goshim tool list",
            () => Fill("[tools]\n", n => $"t{n}={{version='1',url='/${{os}}'}}\n"),
            "t9999 "
        ),
        ["many overrides"] = new(
            Toml,
            "goshim lock",
            () => Fill("[tools.t]\nversion='1'\nurl='/t'\n", n => $"platform.'linux/a{n}'.bin='b'\n"),
            "limit of 100"
        ),
        ["a long version, often"] = new(
            Toml,
            "goshim tool list",
            () => Fill($"[tools.t]\nversion='{Long[..1000]}'\nurl='/", _ => "${version}", "'"),
            "limit of 128 KiB"
        ),
        ["a long chain of tasks"] = new(
            Toml,
            "goshim task t1",
            () => Fill("[tasks]\nt0='true'\n", n => $"t{n + 1}.deps='t{n + 2}'\n"),
            "there is no task"
        ),
        ["a long task name among many"] = new(
            Toml,
            $"goshim task --list; goshim task {Long[..50]}",
            () => Fill($"[tasks]\n{Long}={{run='true',description='d'}}\n", n => $"t{n}='true'\n"),
            "there is no task"
        ),
        ["a long parameter, often"] = new(
            Toml,
            "goshim task t",
            () => Fill($"[tasks.t]\nparams.p='{Long[..100_000]}'\nrun='true", _ => " ${p}", "'"),
            "limit of 128 KiB"
        ),
        ["many env files"] = new(
            Toml,
            "goshim task t",
            () => Fill("[tasks.t]\nrun='true'\nenv-file=[", _ => "'e',", "]"),
            "limit of 16 files"
        ),
        ["a quote that never ends"] = new(".env", "goshim task env", () => Fill("A='", _ => "\n"), ".env:1"),
        ["many variables"] = new(".env", "goshim task env", () => Fill("", _ => "A=1\n"), "--- env"),
        ["many logins"] = new(
            "../user/.netrc",
            "goshim install 1.22",
            () => Fill("", n => $"machine h{n} login a password b\n"),
            "go1.22"
        ),
    };

    public static TheoryData<string> ShapeNames => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void Each_ends_in_a_result_or_a_clear_error(string name)
    {
        var shape = Shapes[name];
        Write(Toml, "[tasks.env]\nrun = 'true'\nenv-file = '.env'\n");
        Write(shape.File, shape.Text());
        var result = Capped(shape.Command);
        var said = result.Out + result.Err;
        Assert.True(
            result.ExitCode is 0 or 1
                && said.Contains(shape.Answer, StringComparison.Ordinal)
                && !said.Contains("   at "),
            $"exit code {result.ExitCode}: {said[..Math.Min(600, said.Length)]}"
        );
    }

    [Fact]
    public void A_workspace_that_reaches_one_large_module_by_many_names_is_quick()
    {
        Write("m/go.mod", Fill("module m\ngo 1.22\n", _ => "// filler\n"));
        Directory.CreateSymbolicLink(PathOf("a"), ".");
        Directory.CreateSymbolicLink(PathOf("b"), ".");
        var routes = Enumerable
            .Range(0, 20_000)
            .Select(number => string.Join('/', $"{number:b15}".Select(bit => bit == '0' ? 'a' : 'b')));
        Write("go.work", "go 1.22\n" + string.Concat(routes.Select(route => $"use ./m\nuse ./{route}/m\n")));
        Capped("go version").Ok().Prints("go1.22");
    }

    [Theory]
    [InlineData("why --all")]
    [InlineData("each -- go vet")]
    [InlineData("task a b")]
    [InlineData("tool list")]
    public void A_command_opens_each_file_once(string command)
    {
        Write("go.work", "go 1.22\nuse ./a\nuse ./b\n");
        Write("a/go.mod", "module a\ngo 1.22\n");
        Write("b/go.mod", "module b\ngo 1.22\n");
        Write("tool", "#!/bin/sh\n");
        Write(
            Toml,
            $"[tasks]\na = 'true'\nb = 'true'\n[tools]\nx = {{ version = '1', url = '{Work}/tool' }}\ny = {{ version = '1', url = '{Work}/tool' }}\n"
        );
        Run("goshim lock && goshim install").Ok();
        Run($"{Needs.Program("strace")} -z -e trace=open,openat -o {Temp}/calls goshim {command}").Ok();
        var opened = Read($"{Temp}/calls")
            .Split('\n')
            .Where(call => call.Contains(Work) && !call.Contains("O_DIRECTORY"))
            .Select(call => call.Split('"')[1])
            .ToList();
        Assert.Contains(PathOf(Toml), opened);
        Assert.Equal(opened.Distinct(), opened);
    }

    private static string Times(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static string Fill(string start, Func<int, string> piece, string end = "", int size = Small)
    {
        var text = new StringBuilder(start);
        for (var number = 0; text.Length < size; number++)
            text.Append(piece(number));
        return text.Append(end).ToString();
    }

    private Result Capped(string command) =>
        Run($"ulimit -t 20 && export DOTNET_GCHeapHardLimit={512 << 20:x} && {command}");
}
