using System.Text.RegularExpressions;

namespace GoShim.Tests.Repository;

/// <summary>Runs every command that is not said to run a repository's code, in a repository that is full of traps.</summary>
[Trait("Runs", "Once")]
public sealed class TrapTests : Sandbox
{
    private static readonly string[] Harmless =
    [
        "list",
        "info 1.22",
        "pick",
        "install",
        "default",
        "upgrade",
        "verify",
        "gc",
        "mirror ../mirror 1.19.8",
        "link other ../none",
        "unlink other",
        "uninstall 1.19",
        "why",
        "why --all",
        "which",
        "audit",
        "audit --recursive",
        "upgrade --recursive",
        "doctor",
        "tool list",
        "tool search hello",
        "tool link hello",
        "tool unlink hello",
        "tool allow",
        "wrapper",
        "release notes",
        "release package ../none --name a --version 1.0.0 --format npm",
        "release keygen --key ../key",
        "release pubkey --key ../key",
        "release sign ../none --version 1.0.0 --key ../key",
        $"release verify ../none --public-key {0:d64}",
        "release bump patch",
        "config list",
        "config get default",
        "config set timeout 9",
        "config unset timeout",
        "env",
        "completions bash",
        "task --list",
        "lock",
        "lock --check",
        "lock --update",
        "tool remove spare",
        "unpin",
        "pin 1.22.12",
        "pin --check",
        "pin --everywhere",
        "audit x/trap",
        "init --ci github",
        "selfupdate",
        "setup --no-modify-path",
        "self-uninstall --yes",
    ];

    private static readonly string[] DryRuns =
    [
        "upgrade",
        "pin 1.22.12 --everywhere",
        "gc",
        "uninstall 1.19",
        "self-uninstall",
        "tool upgrade",
        "task build",
        "release bump patch",
        "release build",
        "release publish",
    ];

    [Fact]
    public void Only_the_commands_that_the_security_page_lists_run_its_code()
    {
        SetTraps();
        foreach (var command in DryRuns.Select(command => $"{command} --dry-run").Concat(Harmless))
        {
            var result = Run($"goshim {command}");
            Assert.False(Exists($"{Root}/sprung"), $"`goshim {command}` ran the repository's code\n{result.Err}");
            Assert.False(result.ExitCode == 2 && command != "pick", result.Err);
        }
        Run("go version && gofmt -l .").Ok();
        Assert.False(Exists($"{Root}/sprung"));

        Run("goshim tool sync");
        Assert.True(Exists($"{Root}/sprung"), "the traps do not work");
    }

    [Fact]
    public void Every_command_and_every_dry_run_is_on_one_list_or_the_other()
    {
        var page = File.ReadAllText(Checkout.PathOf("docs/security.md"));
        var paragraph = page.Split("These commands run a repository's code")[1].Split("\n\n")[1];
        var runCode = Regex.Matches(paragraph, "`([a-z -]+)`").Select(match => match.Groups[1].Value);
        var commands = Regex
            .Matches(Run("goshim --help").Line, @"(?m)^  ([a-z]+(?: [a-z]+)?)  ")
            .Select(match => match.Groups[1].Value)
            .ToList();
        Assert.Contains("tool run", commands);
        foreach (var command in commands)
        {
            bool IsIn(IEnumerable<string> calls) =>
                calls.Any(call => $"{call} ".StartsWith($"{command} ", StringComparison.Ordinal));
            Assert.True(runCode.Contains(command) || IsIn(Harmless), $"`{command}` is on neither list");
            if (Run($"goshim {command} --help").Out.Contains("  --dry-run"))
                Assert.True(IsIn(DryRuns), $"`{command} --dry-run` is not tried");
        }
    }

    private void SetTraps()
    {
        UseTestbed();
        Needs.Program("git");
        Env["GOSHIM_UPDATE_URL"] = $"{Site.Url}/releases";
        foreach (var name in new[] { "x/go", "x/git", "x/sh", "x/trap", "go", "git", "gofmt", "npm" })
            WriteProgram(name, $": >{Root}/sprung; exit 1");
        var trap = $"{Work}/x/trap";
        var variables =
            $"PATH = '{Work}/x', GOAUTH = '{trap}', GOCACHEPROG = '{trap}', GOFLAGS = '-toolexec={trap}', CC = '{trap}'";
        Write("go.mod", "module m\ngo 1.22\n");
        Write("main.go", $"package main\n\n//go:generate {trap}\nfunc main() {{}}\n");
        Write(".gitattributes", "* filter=trap diff=trap\n");
        Write(
            "go-toolchain.toml",
            $$"""
            [toolchain]
            version = "1.22.12"
            [tools]
            hello = { package = "example.com/hello@v1.0.0", env = { {{variables}} } }
            spare = { package = "example.com/hello@v1.1.0", env = { {{variables}} } }
            made = { git = "{{Work}}", ref = "HEAD", build = "{{trap}}", env = { {{variables}} } }
            git = { version = "1", url = "{{trap}}" }
            [tasks.build]
            run = "{{trap}}"
            default = true
            [release]
            before = ["build"]
            sign-command = "{{trap}} ${artifact} ${signature}"
            env = { {{variables}} }
            [release.publish.command]
            run = "{{trap}}"

            """
        );
        Run(
                "git init -q && git config user.name t && git config user.email t@localhost && git add . && git commit -qm a"
            )
            .Ok();
        Run($"git tag v1.0.0 && git config core.fsmonitor {trap}").Ok();
    }
}
