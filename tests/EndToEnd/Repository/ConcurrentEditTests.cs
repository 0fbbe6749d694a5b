namespace GoShim.Tests.Repository;

/// <summary>Someone changes a project's file while an editing command waits for a server.</summary>
[Trait("Runs", "Once")]
public sealed class ConcurrentEditTests : Updates.UpdateSandbox
{
    private const string Toml = "go-toolchain.toml";
    private const string Conflict = "was changed while this command ran, so goshim left it as it is";
    private const string Hello = "hello = \"example.com/hello@v1.0.0\"\n";

    [Theory]
    [InlineData("upgrade --pin", Toml, "version = \"1.22.12\"")]
    [InlineData("upgrade --recursive --pin", Toml, "version = \"1.22.12\"")]
    [InlineData("pin 1.23.5", Toml, "version = \"1.23.5\"")]
    [InlineData("pin 1.23.5 --in .tool-versions", ".tool-versions", "golang 1.23.5")]
    [InlineData("pin 1.23.5 --in go.mod", "go.mod", "toolchain go1.23.5")]
    [InlineData("init", Toml, "go vet")]
    public void A_line_that_is_saved_meanwhile_is_kept(string command, string file, string edited)
    {
        Write("go.mod", "module m\ngo 1.22.0\n");
        Write(Toml, "[toolchain]\nversion = '1.22.3'\n");
        var line = file == "go.mod" ? "// mine\n" : "# mine\n";
        OnRequest(command.Contains("recursive") ? request => request.IsArchive : _ => true, () =>
            File.AppendAllText(PathOf(file), line)
        );
        Run($"goshim {command}").Ok();
        Assert.Contains(line, Read(file));
        Assert.Contains(edited, Read(file));
    }

    [Theory]
    [InlineData("lock", "go1.23.0")]
    [InlineData("lock --update", "go1.23.0")]
    [InlineData("upgrade --pin", "go1.23.5")]
    public void A_pin_that_changes_meanwhile_is_the_one_that_is_used(string command, string release)
    {
        Write(Toml, "[toolchain]\nversion = '1.22.3'\n");
        OnRequest(_ => true, () => Write(Toml, "[toolchain]\nversion = '1.23.0'\n"));
        Run($"goshim {command}").Ok().Says("starting again");
        Assert.Equal(release, Reaches("GOSHIM_LOCKED=$(test -e *.lock && echo on) go version"));
    }

    [Fact]
    public void Pin_does_not_replace_a_pin_that_was_written_meanwhile()
    {
        OnRequest(_ => true, () => Write(Toml, "[toolchain]\nversion = '1.23.0'\n"));
        Run("goshim pin 1.22.3").Fails(Conflict);
        Assert.Contains("1.23.0", Read(Toml));
    }

    [Fact]
    public void The_wrapper_does_not_replace_a_script_that_was_edited_meanwhile()
    {
        Publish("2.0.0");
        Run("goshim wrapper --version 2.0.0").Ok();
        using var releases = new WebServer(request =>
        {
            File.AppendAllText(PathOf("gow"), "# mine\n");
            return Reply.OfFile($"{Root}/releases{request.Path}");
        });
        Run($"GOSHIM_UPDATE_URL={releases.Url} goshim wrapper --version 2.0.0").Fails(Conflict);
        Assert.EndsWith("# mine\n", Read("gow"));
    }

    [Theory]
    [InlineData("tool add example.com/hello@v1.1.0")]
    [InlineData("tool upgrade")]
    public void A_tool_command_keeps_other_lines_and_stops_if_its_own_has_changed(string command)
    {
        const string Start = "[toolchain]\nversion = '1.22.12'\n[tools]\n";
        LendToolchain(UseTestbedAsOf("go1.22.12"), "go1.22.12");
        Write(Toml, Start + Hello);
        OnRequest(_ => true, () => Write(Toml, Start));
        Run($"goshim {command}").Fails(Conflict);
        Assert.Equal(Start, Read(Toml));

        Write(Toml, Start + Hello);
        OnRequest(_ => true, () => File.AppendAllText(PathOf(Toml), "# mine\n"));
        Run($"goshim {command.Replace("v1.1.0", "latest")}").Ok();
        Assert.Equal($"{Start}{Hello.Replace("v1.0.0", "v1.1.0")}# mine\n", Read(Toml));
    }

    [Fact]
    public void Goshims_with_different_homes_lose_none_of_each_others_edits()
    {
        var names = Enumerable.Range(0, 40).Select(number => $"t{number}").ToList();
        Write(Toml, "[tools]\n" + string.Concat(names.Select(name => $"{name} = 'x.org/{name}@v1.0.0'\n")));
        var crowd = names.Select(
            (name, index) => Start($"GOSHIM_HOME={Root}/home{index % 4} goshim tool remove {name}")
        );
        crowd.ToList().ForEach(running => running.Wait().Ok());
        Assert.Equal("[tools]\n", Read(Toml));
    }

    /// <summary>Makes the server keep its first such reply back until the change has been made.</summary>
    private void OnRequest(Func<WebRequest, bool> isSlow, Action change)
    {
        var once = new Lazy<bool>(() =>
        {
            change();
            return true;
        });
        var earlier = Site.Fault;
        Site.Fault = (request, reply) =>
        {
            _ = isSlow(request) && once.Value;
            return earlier?.Invoke(request, reply) ?? reply;
        };
    }
}
