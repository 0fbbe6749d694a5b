namespace GoShim.Tests.Automation;

/// <summary>Prebuilt tools as their publishers pack and serve them.</summary>
public sealed class PackedToolTests : Sandbox
{
    private const string Toml = "go-toolchain.toml",
        Lock = "go-toolchain.lock";

    [Fact]
    public void A_query_is_part_of_the_URL()
    {
        Site.Fault = (request, reply) =>
            request.Target.StartsWith("/get?", StringComparison.Ordinal) ? new(200, Script(request.Target)) : reply;
        Configure($"{Site.Url}/get?v=${{version}}&os=${{os}}");
        Assert.Equal("/get?v=1&os=linux", Run("goshim lock >&2 && goshim tool run t").Line);
        Assert.Contains($"os=windows\", sha256 = \"{FakeGo.Sha256(Script("/get?v=1&os=windows"))}\"", Read(Lock));

        Run($"sed -i s/\\'1\\'/\\'2\\'/ {Toml} && goshim lock --check").Exits(1);
        Assert.Equal("/get?v=2&os=linux", Run("goshim lock >&2 && goshim tool run t").Line);
    }

    [Theory]
    [InlineData("t-1?raw=true", true)]
    [InlineData("t-1?os=${os}", false)]
    [InlineData("t-1?v=${version}", false)]
    public void A_lock_that_left_out_the_query_holds_unless_that_told_files_apart(string file, bool holds)
    {
        Site.Files["/t-1"] = Script("it");
        Configure($"{Site.Url}/{file}");
        var hash = FakeGo.Sha256(Script(holds ? "it" : "another platform's"));
        Write(
            Lock,
            $"format = 1\n[downloads.t]\n{FakeGo.Platform} = {{ url = '{Site.Url}/t-1', sha256 = '{hash}' }}\n"
        );
        Run("goshim lock --check").Exits(holds ? 0 : 1);
        Assert.Equal("it", Run("goshim lock >&2 && goshim lock --check >&2 && goshim tool run t").Line);
    }

    [Theory]
    [InlineData("tar czf ../packed *")]
    [InlineData("zip -qry ../packed.zip * && mv ../packed.zip ../packed")]
    public void Links_and_modes_are_kept(string pack)
    {
        Needs.Program(pack.Split(' ')[0]);
        WriteProgram("tree/lib/cli.js", "cd \"${0%/*}\"; test ! -x ../bin/notes && ../share/helper && ../libexec/twin");
        WriteProgram("tree/libexec/helper", "echo helped");
        Write("tree/bin/notes", "");
        Configure($"{Work}/packed", "bin = 'bin/t'");
        Run($"cd tree && ln -s ../lib/cli.js bin/t && ln -s libexec share && ln libexec/helper libexec/twin && {pack}")
            .Ok();
        Assert.Equal("helped\nhelped", Run("goshim lock >&2 && goshim tool run t").Line);
    }

    [Theory]
    [InlineData("ln -s /etc t", "could point outside its folder")]
    [InlineData("ln -s .. t", "could point outside its folder")]
    [InlineData("ln -s . here && ln -s here/.. t", "could point outside its folder")]
    [InlineData(
        "mkdir a && ln -s .. a/up && tar cf ../packed a && rm a/up && mkdir a/up && ln -s ../.. a/up/t",
        "twice"
    )]
    [InlineData("mkfifo t", "a device or a pipe")]
    public void Nothing_may_lead_outside(string make, string message)
    {
        Configure($"{Work}/packed");
        Run($"mkdir tree && cd tree && {make} && tar rf ../packed *").Ok();
        Run("goshim lock >&2 && goshim tool sync").Fails(message);
        Assert.Empty(Names($"{Home}/tools"));
    }

    [Fact]
    public void A_pipe_is_no_download()
    {
        Configure($"{Work}/pipe");
        Run("mkfifo pipe && goshim lock").Fails("is a pipe or a device");
    }

    [Fact]
    public void A_tool_finds_the_projects_other_tools_before_a_stray_one()
    {
        WriteProgram($"{Bin}/plugin", "echo stray");
        Write("plugin", Script("pinned"));
        Write("t", "#!/bin/sh\ncd / && plugin\n");
        Configure($"{Work}/t", $"[tools.plugin]\nversion = '1'\nurl = '{Work}/plugin'");
        Run("goshim lock").Ok();
        for (var call = 0; call < 3; call++)
            Assert.Equal("pinned", Run("goshim tool run t").Line);
        Assert.Equal("pinned", Run($"rm -r {Home}/cache && goshim tool run t").Line);
    }

    private static byte[] Script(string says) => Encoding.UTF8.GetBytes($"#!/bin/sh\necho '{says}'\n");

    private void Configure(string url, string more = "") =>
        Write(Toml, $"[tools.t]\nversion = '1'\nurl = '{url}'\n{more}\n");
}
