using System.Text.RegularExpressions;

namespace GoShim.Tests.Manager;

/// <summary>Each recipe of docs/guides/ci.md, as it is written there. None may leave anything that a job's checks see.</summary>
[Trait("Runs", "Once")]
public sealed class CiRecipeTests : Updates.UpdateSandbox
{
    private const string Checks = "test -z \"$(gofmt -l .)\" && go vet ./... && test -z \"$(git status --porcelain)\"";
    private const string Commit = "git init -q && git add . && git -c user.name=a -c user.email=a@a.test commit -qm a";

    public CiRecipeTests()
    {
        UseTestbed();
        Write("go.mod", "module hello\n\ngo 1.22.12\n");
        Write("hello.go", "package hello\n");
    }

    private static string Guide => File.ReadAllText(Checkout.PathOf("docs/guides/ci.md"));

    [Fact]
    public void The_guide_has_just_the_recipes_that_are_run_here() =>
        Assert.Equal(
            ["yaml", "yaml", "sh", "dockerfile"],
            Regex.Matches(Guide, "```(\\w+)").Select(match => match.Groups[1].Value)
        );

    [Fact]
    public void The_GitHub_job()
    {
        Publish("2.0.0");
        Run($"{Commit} && rm {Bin}/*").Ok();
        var runner = new Updates.Runner(this);
        runner.RunAction(ownRef: "v2.0.0").Ok();
        var step = Recipe("yaml", 0).Split("- run: ")[1];
        runner.Step($"{step.Trim()} && {Checks}").Ok().Prints("hello");
    }

    [Fact]
    public void The_GitLab_job_and_a_second_from_its_cache()
    {
        Publish("2.0.0");
        Run($"git init -q && goshim wrapper --version 2.0.0 && goshim lock && {Commit} && rm -r {Bin}/* {Home}").Ok();
        var job = Recipe("yaml", 1);
        string Section(string name) =>
            string.Join(
                '\n',
                job.Split($"  {name}:\n")[1]
                    .Split('\n')
                    .TakeWhile(line => line.StartsWith("    - ", StringComparison.Ordinal))
                    .Select(line => line[6..])
            );
        Env["CI_PROJECT_DIR"] = Work;
        var variables = $"set -e; export GOSHIM_HOME={Regex.Match(job, "GOSHIM_HOME: (.*)").Groups[1]}";
        var cached = Regex.Match(job, @"paths: \[(.*)\]").Groups[1].Value.Replace(",", "");
        var script =
            $"{variables}\n{Section("before_script")}\n{Section("script")}\n./gow goshim run 1.22.12 -- sh -c {Quote(Checks)}";

        Run(script).Ok().Says("installed go1.22.12");
        Run(
                $"{variables}\n{Section("after_script")}\ntar cf ../cache.tar {cached}; git clean -qffdx; tar xf ../cache.tar"
            )
            .Ok();
        Run(script).Silent();
    }

    [Fact]
    public void Holding_a_build_to_its_lock()
    {
        Run($"goshim lock && {Commit}").Ok();
        Run($"set -e\n{Recipe("sh", 0)}{Checks}").Ok().Prints("the lock is up to date");
    }

    [Fact]
    public void The_Dockerfile_builds_and_then_serves_another_user_who_needs_one_more_Go()
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "needs root");
        File.Copy(NativeBinary.Path, PathOf("goshim"));
        Run(Commit).Ok();

        // The image is a file system in memory, which no other process sees.
        var instructions = Recipe("dockerfile", 0).Replace(" /", " /mnt/").Replace("=/", "=/mnt/");
        string[] script =
        [
            "mount -t tmpfs none /mnt && mkdir -p /mnt/tmp /mnt/root /mnt/user && chown 4321 /mnt/user",
            "export HOME=/mnt/root PATH=/usr/bin:/bin TMPDIR=/mnt/tmp",
            .. instructions.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(AsShell),
            $"{Checks} || exit",
            "export HOME=/mnt/user GOCACHE= TMPDIR=/mnt/user",
            $"{HomeTests.AsUser} go version",
            $"cd / && {HomeTests.AsUser} go env GOPATH GOVERSION",
            "test ! -e /mnt/user/.goshim/toolchains",
            $"{HomeTests.AsUser} sh -ec 'goshim install 1.21; go +1.21 version; goshim list'",
        ];
        RunWithOwnMounts(string.Join('\n', script))
            .Ok()
            .Prints("go version go1.22.12", "/mnt/user/go\ngo1.22.12\n", "go version go1.21.13", "in /mnt/opt/goshim")
            .Says("using go1.22.12, because stable is not available");
    }

    [Theory]
    [InlineData("go-toolchain.toml", "[toolchain]\nversion = '1.23.5'")]
    [InlineData(".go-version", "1.23.5")]
    [InlineData(".tool-versions", "golang 1.23.5")]
    [InlineData("mise.toml", "[tools]\ngo = '1.23.5'")]
    [InlineData(".mise.toml", "[tools]\ngo = '1.23.5'")]
    [InlineData("go.work", "go 1.22.12\ntoolchain go1.23.5\nuse .")]
    public void The_Dockerfiles_first_layer_has_every_file_that_can_select_the_Go(string name, string text)
    {
        Write(name, text);
        var copy = Recipe("dockerfile", 0)
            .Split('\n')
            .Single(line => line.StartsWith("COPY go.mod", StringComparison.Ordinal));
        Run($"mkdir ../layer && cd ../layer\n{AsShell(copy)}\ngoshim why").Ok().Prints("go1.23.5", $"/layer/{name}:");
    }

    private static string Recipe(string language, int number) =>
        Guide.Split($"```{language}\n")[number + 1].Split("```")[0];

    private string AsShell(string instruction) =>
        instruction.Split(' ') switch
        {
            ["ENV", .. var pairs] => $"export {string.Join(' ', pairs)}",
            ["RUN", .. var words] => string.Join(' ', words),
            ["WORKDIR", var folder] => $"mkdir -p {folder} && cd {folder}",
            ["COPY", .. var sources, var target] => string.Join('\n', sources.Select(source => Copy(source, target))),
            _ => throw new FormatException($"unknown instruction {instruction}"),
        };

    /// <summary>As in Docker, a pattern may match nothing.</summary>
    private string Copy(string source, string target) =>
        $"for file in {Work}/{source}; do [ ! -e $file ] || cp -r $file {target}; done";
}
