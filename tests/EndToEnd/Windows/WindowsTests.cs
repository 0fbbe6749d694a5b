using CsCheck;

namespace GoShim.Tests.Windows;

[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class WindowsTests : Sandbox, IClassFixture<Wine>
{
    private readonly string home,
        longName = $"src/{new string('d', 120)}/{new string('e', 120)}/\u00DE.go";

    public WindowsTests(Wine wine)
    {
        (Env["WINEPREFIX"], Env["WINEDEBUG"], Env["LANG"], home) = (wine.Prefix, "-all", "C.UTF-8", $"{Root}/go shim");
        Wine.LendTo(this);
        Env["GOSHIM_HOME"] = "Z:" + home.Replace('/', '\\');
        var files = new Dictionary<string, byte[]>
        {
            ["VERSION"] = "go1.22.12"u8.ToArray(),
            ["bin/go.exe"] = wine.Go,
            ["bin/gofmt.exe"] = wine.Go,
            [longName] = [1],
        };
        Site.PublishArchive("go1.22.12", FakeGo.Zip(files), ".zip", "windows-amd64");
        Write("go.mod", "module m\r\ngo 1.22\r\n");
        Env["WINEDLLOVERRIDES"] = "vcruntime140=";
        Run($"wine {Quote(Wine.Program)} setup --no-modify-path").Ok();
    }

    [Fact]
    public void Go_exe_installs_from_a_zip_and_passes_on_its_command_line_and_exit_code()
    {
        const string Tail = "\"a&b\"  \"say \\\"hi\\\"\" c\\\\ \"\"";
        Write("launch.cmd", $"@\"%GOSHIM_HOME%\\bin\\go.exe\" +1.22 {Tail}\r\n@exit /b %ERRORLEVEL%\r\n");
        var result = Run("GOROOT=stale wine cmd /c launch.cmd").Exits(4).Says("installed go1.22.12");
        Assert.Equal(
            [
                $"\"{Home}\\toolchains\\go1.22.12\\bin\\go.exe\" {Tail}",
                """["a&b" "say \"hi\"" "c\\\\" ""] GOTOOLCHAIN=local GOROOT=""",
            ],
            result.Lines
        );
        Assert.True(File.Exists($"{home}/toolchains/go1.22.12/{longName}"));
        Run($"{Exe("gofmt")} -l").Exits(1).Prints("gofmt.exe\" -l");
        Run($"{Exe("goshim")} run 1.22 -- go 'x y'").Exits(1).Prints("[\"x y\"]");
        Run($"{Exe("goshim")} verify && {Exe("goshim")} uninstall 1.22").Ok();
        Assert.Empty(Names($"{home}/toolchains"));
    }

    /// <summary>Wine gives every file to the user who runs it, so it cannot show a policy that is obeyed.</summary>
    [Fact]
    public void A_policy_that_an_ordinary_user_made_is_ignored()
    {
        Write("data/goshim/policy.toml", "timeout = 7\n");
        Write(
            "policy.cmd",
            $"@set ProgramData=Z:{Work.Replace('/', '\\')}\\data\r\n@\"%GOSHIM_HOME%\\bin\\goshim.exe\" config get timeout\r\n"
        );
        var result = Run("wine cmd /c policy.cmd")
            .Says("is ignored, because its folder belongs to S-1-5-21-", "icacls");
        Assert.Equal("30", result.Line);
    }

    [Theory]
    [InlineData("tool run stringer", "tool example.com/stringer")]
    [InlineData("run 1.22 -- go", "")]
    [InlineData("run 1.22,1.22.12 -- go", "")]
    [InlineData("run 1.22 -- ./relay.cmd", "")]
    [InlineData("run 1.22,1.22.12 -- ./relay.cmd", "")]
    public void Every_word_arrives_as_written_or_a_batch_file_is_refused_it(string call, string before)
    {
        Write("relay.cmd", "@go.exe %*\r\n");
        Write("go.mod", "module m\ngo 1.22\ntool example.com/stringer\n");
        Env["GOSHIM_GO_LINE"] = "exact";
        Run($"{Exe("goshim")} install").Ok();
        Env["IN_HEX"] = "1";
        var piece = Seeded.AnyOf(
            "a",
            "=",
            " ",
            "\\",
            "\\\\",
            "&echo x",
            "^",
            "^1.2",
            "|",
            "<",
            ">",
            "(",
            ")",
            "!",
            ",",
            ";",
            "'",
            "*",
            "\t"
        );
        var anyPiece = Gen.Frequency((20, piece), (1, Seeded.AnyOf("\"", "\\\"", "%OS%", "%")));
        var arrived = 0;

        anyPiece
            .Array[0, 4]
            .Select(string.Concat)
            .Array[1, 6]
            .ForAll(25, words =>
            {
                var result = Run($"{Exe("goshim")} {call} {string.Join(' ', words.Select(Quote))}");
                if (
                    call.EndsWith(".cmd", StringComparison.Ordinal)
                    && words.Any(word => word.Contains('%') || word.Contains('"'))
                )
                {
                    result
                        .Says("cannot be given to relay.cmd")
                        .Check(result.ExitCode != 0 && result.Out == "", "nothing to run");
                    return;
                }
                var expected = before.Split(' ', StringSplitOptions.RemoveEmptyEntries).Concat(words);
                var hex = string.Concat(
                    expected.Select(word => $"<{Convert.ToHexStringLower(Encoding.UTF8.GetBytes(word))}>")
                );
                result.Ok().Check(result.Lines.Distinct().SequenceEqual([hex]), hex);
                arrived++;
            });
        Assert.InRange(arrived, 5, 25);
    }

    [Fact]
    public void Killing_the_launcher_kills_the_child()
    {
        var running = Start($"exec {Exe("go")} wait");
        Running.Until(() => Exists("beat"), "the child");
        // The child holds the pipes, so this returns only once it is dead too.
        running.Signal(9).Wait().Exits(137);
    }

    [Fact]
    public void A_running_file_is_moved_aside_by_an_update_and_go_exe_follows()
    {
        var (version, program) = (
            Run($"{Exe("goshim")} --version").Line.Split(' ')[1],
            (byte[])[.. File.ReadAllBytes($"{home}/bin/goshim.exe"), .. "newer"u8]
        );
        var release = Path.GetDirectoryName(
            Write($"{Root}/releases/download/v{version}/goshim-windows-amd64.exe", program)
        );
        (Env["GOSHIM_UPDATE_KEYS"], Env["GOSHIM_UPDATE_URL"]) = (
            Run("GOSHIM_HOME= goshim release keygen").Line,
            $"Z:{Root}/releases"
        );
        Run($"GOSHIM_HOME= goshim release sign {release} --version {version} --key release.key").Ok();

        var offered = Write($"{home}/cache/switch-1/go1.23.5/go1.23.5.exe", program[..^5]);
        var running = Start($"{Exe("go")} wait");
        Running.Until(() => Exists("beat"), "the child");
        Run($"{Exe("goshim")} selfupdate --version {version}").Ok();
        Assert.False(File.Exists(offered));
        Assert.All(["goshim", "go", "gofmt"], name =>
            Assert.Equal(program, File.ReadAllBytes($"{home}/bin/{name}.exe"))
        );
        Write("stop", "");
        running.Wait().Ok();
        Run($"{Exe("goshim")} selfupdate --rollback && {Exe("go")} version").Ok();
        Assert.Equal(program[..^5], File.ReadAllBytes($"{home}/bin/go.exe"));
    }

    [Fact]
    public void A_rename_is_retried_while_something_holds_the_file()
    {
        // cmd keeps the file that it redirects to open, and unshared for deletion, as a scanner would.
        Run($"{Exe("goshim")} install && {Exe("goshim")} default 1.22").Ok();
        Write("hold.cmd", "@\"%GOSHIM_HOME%\\bin\\go.exe\" wait >>\"%GOSHIM_HOME%\\config.toml\"\r\n");
        var holder = Start("wine cmd /c hold.cmd");
        Running.Until(() => Exists("beat"), "the holder");
        var change = Start($"{Exe("goshim")} config set timeout 9");
        Running.Until(
            () => Names(home).Any(name => name.EndsWith(".tmp", StringComparison.Ordinal)) || change.HasExited,
            "the first try"
        );
        Thread.Sleep(300);
        Assert.False(change.HasExited, change.ErrSoFar);
        Write("stop", "");
        holder.Wait();
        change.Wait().Ok();
        Assert.Contains("timeout = 9", File.ReadAllText($"{home}/config.toml"));
    }

    [Fact]
    public void The_user_PATH_keeps_its_variables_and_its_length_and_is_restored()
    {
        var original =
            $"%USERPROFILE%\\bin;{string.Join(';', Enumerable.Range(0, 200).Select(number => $"C:\\folder{number}"))};";
        string Query() => Run(@"wine reg query 'HKCU\Environment' /v Path").Line.Trim().Split("    ", 3)[2];
        Run($@"wine reg add 'HKCU\Environment' /v Path /t REG_EXPAND_SZ /d '{original}' /f && {Exe("goshim")} setup")
            .Ok();
        Run($"{Exe("goshim")} setup").Ok().Prints("already set up");
        Assert.Equal($"REG_EXPAND_SZ    {Home}\\bin;{original}", Query());
        Run($"{Exe("goshim")} self-uninstall --yes").Ok();
        Assert.Equal($"REG_EXPAND_SZ    {original}", Query());
        Assert.DoesNotContain(Names($"{home}/bin"), name => name is "go.exe" or "gofmt.exe" or "goshim.exe");
    }

    [Fact]
    public void Setup_says_when_a_Go_on_the_systems_PATH_will_come_first()
    {
        const string Key = @"'HKLM\System\CurrentControlSet\Control\Session Manager\Environment' /v Path";
        Write("msi/bin/go.exe", "another Go");
        try
        {
            Run($"wine reg add {Key} /t REG_EXPAND_SZ /d 'C:\\windows;Z:{Work}/msi/bin' /f && {Exe("goshim")} setup")
                .Ok()
                .Says("go.exe is on the system's PATH", "uninstall that Go");
        }
        finally
        {
            Run($"wine reg delete {Key} /f && {Exe("goshim")} self-uninstall --yes").Ok();
        }
    }

    /// <summary>Wine has no PowerShell to fetch the file, so it is put where gow.ps1 puts it.</summary>
    [Fact]
    public void Gow_cmd_passes_on_its_command_line_and_exit_code()
    {
        var program = File.ReadAllBytes(Wine.Program);
        Write($"{Root}/releases/download/v1.0.0/goshim-windows-amd64.exe", program);
        Write($"{home}/wrapper/{FakeGo.Sha256(program)}/goshim.exe", program);
        Write($"{home}/wrapper/{FakeGo.Sha256(program)}/go.exe", program);
        Run(
                $"export GOSHIM_HOME= GOSHIM_UPDATE_URL={Root}/releases && export GOSHIM_UPDATE_KEYS=$(goshim release keygen --key ../key) && "
                    + "goshim release sign ../releases/download/v1.0.0 --version 1.0.0 --key ../key && goshim wrapper --version 1.0.0"
            )
            .Ok();

        Write("launch.cmd", "@gow.cmd build \"a & b\" -tags=x,y\r\n");
        Run("wine cmd /c launch.cmd").Exits(3).Prints("""["build" "a & b" "-tags=x,y"]""");
        Run("wine cmd /c gow.cmd goshim verify").Ok().Prints("go1.22.12: ok");
    }

    private string Exe(string name) => $"wine '{home}/bin/{name}.exe'";
}
