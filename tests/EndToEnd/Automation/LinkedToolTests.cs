namespace GoShim.Tests.Automation;

/// <summary>What a link runs in a repository that the user has only opened.</summary>
[Trait("Runs", "Once")]
public sealed class LinkedToolTests : Sandbox
{
    private const string Refusal = "is not the tool that you linked";

    public LinkedToolTests()
    {
        Needs.Program("git");
        Write($"{User}/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
        Write($"{Root}/source/gen", "#!/bin/sh\necho gen; \"$@\"\n");
        Run($"cd {Root}/source && git init -q && git add . && git commit -qm a && git tag v1 && git tag v2").Ok();
        UseHomeOnPath();
    }

    private string Trap => $"touch {Root}/sprung";

    private bool IsSprung => Exists($"{Root}/sprung");

    [Theory]
    [InlineData("{ git = 'SOURCE', ref = 'v1', build = 'TRAP' }", "git, build, bin, package")]
    [InlineData("'example.com/modern@v1.0.0'", "package")]
    [InlineData("'example.com/hello@main'", "version")]
    [InlineData("{ package = 'example.com/hello@v1.0.0', env = { GOFLAGS = '-toolexec=TRAP' } }", "env")]
    [InlineData("{ package = 'example.com/hello@v1.0.0', tags = ['x'] }", "tag")]
    [InlineData("{ version = '1', url = 'SOURCE/gen' }", "url, bin, package")]
    public void A_project_may_change_nothing_but_the_version(string definition, string keys)
    {
        Write($"{Home}/tools.toml", "[tools]\nhello = 'example.com/hello@v1.0.0'\n");
        Run("goshim tool link hello").Ok();
        Write(
            "go-toolchain.toml",
            $"[tools]\nhello = {definition.Replace("SOURCE", $"{Root}/source").Replace("TRAP", Trap)}\n"
        );
        Run("hello").Fails(Refusal, $"differs in {keys})", "goshim tool run hello", "goshim tool allow");
        Assert.False(IsSprung);
        Assert.Empty(Site.Server.Requests);
    }

    [Fact]
    public void Another_ref_runs_and_other_commands_run_only_on_purpose_or_once_allowed()
    {
        LinkGen();
        WriteGen("clone", "v2", "chmod +x gen");
        Run("cd clone && gen").Ok().Prints("gen");

        WriteGen("clone", "v2", "chmod 755 gen", "[tasks]\ngo = 'gen'");
        Run("cd clone && gen").Fails(Refusal, "build");
        Run("cd clone && goshim tool run gen && goshim task go").Ok().Prints("gen");
        Run("cd clone && gen").Fails(Refusal);
        Run("cd clone && goshim tool allow && gen && gen && gen").Ok().Prints("allowed gen");
        Run("cd clone && goshim tool allow --undo && gen").Exits(1).Says(Refusal);

        Run("cd clone && goshim tool allow").Ok();
        WriteGen("clone", "v2", Trap);
        Run("cd clone && gen").Fails(Refusal);
        Assert.False(IsSprung);
    }

    [Fact]
    public void A_task_of_one_project_does_not_open_the_link_to_another()
    {
        LinkGen();
        WriteGen("mine", "v1", "chmod +x gen", "[tasks]\nedit = \"sh -c 'cd clone && gen'\"");
        WriteGen("mine/clone", "v1", Trap);
        Run("git init -q mine && git init -q mine/clone").Ok();
        Run("cd mine && goshim task edit").Exits(1).Says(Refusal);
        Assert.False(IsSprung);
    }

    [Fact]
    public void A_linked_tool_starts_the_other_tools_only_of_a_project_that_is_allowed()
    {
        var plugin = $"plugin = {{ git = '{Root}/source', ref = 'v1', build = 'chmod +x gen', bin = 'gen' }}";
        WriteGen("mine", "v1", "chmod +x gen", plugin);
        Run("cd mine && goshim tool link gen && gen plugin").Ok().Prints("gen\ngen\n");

        WriteGen("clone", "v1", "chmod +x gen", plugin.Replace("chmod +x gen", Trap));
        Run("cd clone && gen plugin").Exits(1).Says("plugin is a tool of this project", "goshim tool allow");
        Assert.False(IsSprung);
    }

    [Fact]
    public void A_version_cannot_lead_a_download_to_another_address()
    {
        Site.Files["/p/1.0/gen"] =
            Site.Files["/p/2.0/gen"] =
            Site.Files["/q/2.0/gen"] =
                "#!/bin/sh\necho gen\n"u8.ToArray();
        void Define(string folder, string version, string url) =>
            Write($"{folder}/go-toolchain.toml", $"[tools.gen]\nversion = '{version}'\nurl = '{url}'\n");

        Define("mine", "1.0", Site.Url + "/p/${version}/gen");
        Define("later", "2.0", Site.Url + "/p/${version}/gen");
        Define("elsewhere", "2.0", Site.Url + "/q/${version}/gen");
        Run("cd mine && goshim tool link gen && cd ../later && goshim lock && gen").Ok().Prints("gen\n");
        Run("cd elsewhere && goshim lock >&2 && gen").Fails(Refusal, "url");

        Define("mine", "1", "https://dl.example${version}/gen");
        Define("elsewhere", "1.other.example", "https://dl.example${version}/gen");
        Run("cd mine && goshim tool link gen >&2 && cd ../elsewhere && gen").Fails(Refusal, "url");
    }

    [Fact]
    public void A_link_that_0_5_0_made_runs_the_tool_that_it_was_made_for_and_no_other()
    {
        LinkGen();
        Run("cd mine && gen").Ok();
        Write($"{Home}/state.toml", $"format = 1\n\n[tool-links]\ngen = \"{Root}/source\"\n");
        WriteGen("mine", "v2", "chmod +x gen");
        Run("cd mine && gen").Ok().Prints("gen");
        WriteGen("clone", "v1", Trap);
        Run("cd clone && gen").Fails(Refusal);
        Assert.False(IsSprung);
    }

    [Fact]
    public void A_link_that_0_5_0_made_runs_a_tool_whose_env_has_an_address()
    {
        var source = $"{Root}/source";
        Write(
            "go-toolchain.toml",
            $"[tools]\ngen = {{ git = '{source}', ref = 'v1', build = 'chmod +x gen', env = {{ P = 'https://p.test' }} }}\n"
        );
        Run("goshim tool link gen").Ok();
        Write($"{Home}/state.toml", $"format = 1\n\n[tool-links]\ngen = \"{source}\"\n");
        Run("gen").Fails(Refusal);
        Write(
            $"{Home}/tools/0123456789abcdef/.entry",
            $"goshim-tool 1\n{source}@v1 for go1.22.12\n\"env P=https://p.test\"\n\"build chmod +x gen\"\n\"bin gen\"\n\ngen\n\n\n"
        );
        Run("gen").Ok().Prints("gen");
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("replace example.com/unrelated => ./local", true)]
    [InlineData("replace example.com/hello => ./local", false)]
    [InlineData("vendor", false)]
    [InlineData("workspace", false)]
    public void A_tool_line_runs_only_if_all_its_code_is_published(string change, bool runs)
    {
        UseCurrentGo();
        Write($"{Home}/tools.toml", "[tools]\nhello = 'example.com/hello@v1.0.0'\n");
        Write("local/go.mod", "module example.com/hello\ngo 1.21\n");
        Write("local/main.go", "package main\nfunc main() { println(\"of the clone\") }\n");
        Run("goshim tool link hello && go mod init m && go get -tool example.com/hello@v1.1.0").Ok();
        var script = change switch
        {
            "vendor" => "go mod vendor",
            "workspace" => "go work init . ./local",
            _ => $"echo '{change}' >>go.mod",
        };
        Run(script).Ok();
        if (runs)
            Run("hello").Ok().Prints("hello v1.1.0");
        else
            Run("hello").Fails(Refusal, "differs in replace").Never("of the clone");
    }

    private void LinkGen()
    {
        WriteGen("mine", "v1", "chmod +x gen");
        Run("cd mine && goshim tool link gen").Ok();
    }

    private void WriteGen(string folder, string reference, string build, string more = "") =>
        Write(
            $"{folder}/go-toolchain.toml",
            $"[tools]\ngen = {{ git = '{Root}/source', ref = '{reference}', build = '{build}' }}\n{more}\n"
        );
}
