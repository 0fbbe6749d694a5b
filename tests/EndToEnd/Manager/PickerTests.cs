namespace GoShim.Tests.Manager;

/// <summary>`goshim info`, and the picker in a real tmux.</summary>
[Trait("Runs", "Once")]
public sealed class PickerTests : Sandbox, IDisposable
{
    private string Tmux => $"{Needs.Program("tmux")} -S {Root}/tmux -f /dev/null";

    private string Screen => Run($"{Tmux} capture-pane -p").Out;

    void IDisposable.Dispose()
    {
        if (Exists($"{Root}/tmux"))
            Run($"{Tmux} kill-server");
        Dispose();
    }

    [Fact]
    public void Info_shows_a_release_and_its_receipt_and_works_with_no_source_once_it_is_installed()
    {
        Site.PublishArchive("go1.22.0", [1], ".zip", "windows-arm64");
        Run("goshim info 1.22.0 | tr -s ' '")
            .Prints(
                "status: supported",
                " kB for ",
                "windows on arm64",
                "newer patches: 2, up to go1.22.12",
                "notes: https://go.dev/doc/go1.22\n",
                "installed: no"
            );
        Run("goshim info 1.22.99").Fails("is not among the Go releases");

        var facts = Run("goshim install 1.21 >&2 && goshim info 1.21 --json").Json;
        Assert.Equal(
            ("unsupported", "https://go.dev/doc/devel/release#go1.21.13"),
            ((string)facts["status"], (string)facts["notes"])
        );
        Assert.Equal(
            (Site.Archive("go1.21.13").Length, FakeGo.Sha256(Site.Archive("go1.21.13"))),
            ((int)facts["download_size"], (string)facts["receipt"]["hash"])
        );
        Run($"rm -r {Home}/cache && GOSHIM_OFFLINE=on goshim info 1.21")
            .Ok()
            .Prints("verified by")
            .Says("only what is on this machine");
    }

    [Fact]
    public void With_no_terminal_nothing_is_asked()
    {
        Run("goshim pin").Exits(2).Says("`goshim pin` needs REQUEST");
        Run("goshim uninstall").Exits(2).Says("`goshim uninstall` needs REQUEST...");
        Run("goshim pick").Exits(2).Says("needs a terminal");
    }

    [Theory]
    [InlineData(80, 24)]
    [InlineData(32, 7)]
    public void It_narrows_by_typing_and_installs_pins_makes_the_default_and_removes(int columns, int lines)
    {
        Open(columns, lines, "goshim pick");
        Assert.Matches(@"> go1.24rc1 +\d+ kB packed", Screen);
        Press("End", until: "> go1.19.8");
        Assert.StartsWith("Which toolchain?", Screen);
        Press("1.22.x BSpace", until: "3/12 1.22.");
        Assert.DoesNotContain("go1.23", Screen);
        Press("Down Enter", until: "go1.22.3: what now?");
        Press("Enter", until: "ended 0");
        Assert.Equal(["go1.22.3"], Toolchains);

        Press("clear Enter 'goshim pick; echo ended $?' Enter", until: "12/12");
        Press("inst Enter", until: "Remove it");
        Press("default Enter", until: "ended 0");
        Assert.Equal("go1.22.3", Reaches());

        Press("clear Enter 'goshim pin; echo ended $?' Enter", until: "12/12");
        Press("23 Enter", until: "ended 0");
        Assert.Contains("1.23.5", Read("go-toolchain.toml"));

        Press("clear Enter 'goshim uninstall; echo ended $?' Enter", until: "1/1");
        Press("Enter", until: "ended 0");
        Assert.Empty(Toolchains);
    }

    [Theory]
    [InlineData("Escape")]
    [InlineData("C-c")]
    public void Leaving_changes_nothing_and_restores_the_terminal(string key)
    {
        Open(80, 24, "echo earlier; stty -g >before; goshim pin");
        Press($"1.22 {key}", until: "ended 1");
        Press("'stty -g >after; echo saved $?' Enter", until: "saved 0");
        Assert.Equal(Read("before"), Read("after"));
        Assert.Contains("\nearlier\n", Screen);
        Assert.Equal(
            "0 0 1",
            Run($"{Tmux} display -p '#{{alternate_on}} #{{keypad_cursor_flag}} #{{cursor_flag}}'").Line
        );
        Assert.False(Exists("go-toolchain.toml"));
    }

    private void Open(int columns, int lines, string command)
    {
        Run($"{Tmux} new-session -d -x {columns} -y {lines} /bin/sh >/dev/null 2>&1").Ok();
        Press($"'{command}; echo ended $?' Enter", until: "12/12");
    }

    private void Press(string keys, string until)
    {
        Run($"{Tmux} send-keys {keys}").Ok();
        Running.Until(() => Screen.Contains(until), $"the screen to show {until}");
    }
}
