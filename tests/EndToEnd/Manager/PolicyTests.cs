namespace GoShim.Tests.Manager;

/// <summary>The administrator's policy, in a private copy of /etc.</summary>
public sealed class PolicyTests : Sandbox
{
    private const string Policy = "/etc/goshim/policy.toml";

    [Fact]
    public void It_outranks_the_users_file_and_variables()
    {
        Run("goshim config set oldest 1.20").Ok();
        Env["GOSHIM_OLDEST"] = "1.19";
        Write(".go-version", "1.22.3");
        Under("oldest = '1.22.12'", "go version").Fails($"the `oldest` setting ({Policy}:1) forbids");
        Under("oldest = '1.22.12'", "goshim config set oldest 1.21").Fails(Policy, "nothing is saved");
        Under("oldest = '1.22.12'", "goshim config list").Ok().Prints($"{Policy}:1 (policy)");
        Under("oldest = '1.22.12'", "goshim doctor")
            .Prints($"policy: {Policy} sets oldest", $"oldest = 1.22.12, from {Policy}:1");
        Under("oldest = '1.22.12'", "goshim config set timeout 9").Silent();
    }

    [Theory]
    [InlineData("go +1.22.3 version")]
    [InlineData("GOTOOLCHAIN=go1.22.3 go version")]
    [InlineData("GOSHIM_TOOLCHAIN=1.23.0 go version")]
    [InlineData("GOSHIM_DEFAULT=1.23.0 go version")]
    [InlineData("goshim run 1.22.3 -- go version")]
    public void Its_floors_also_bind_what_the_user_names(string command)
    {
        Run($"export GOSHIM_OLDEST=1.22.12,1.23.5; {command}").Ok();
        Under("oldest = '1.22.12,1.23.5'", command).Fails($"({Policy}:1) forbids");
    }

    [Fact]
    public void A_default_of_stable_moves_to_an_allowed_release()
    {
        Run("goshim install stable").Ok();
        Site.Publish("go1.23.6");
        // The list of releases that was saved a moment ago lacks it.
        Under("oldest = '1.23.6'", "go version").Fails("run `goshim upgrade`");
        Run($"rm {Home}/cache/index-*").Ok();
        Under("oldest = '1.23.6'", "go version").Ok().Prints("go1.23.6");
    }

    [Theory]
    [InlineData("oldest = ")]
    [InlineData("oldest = 'recent'")]
    public void One_that_cannot_be_parsed_is_an_error(string policy) =>
        Under(policy, "go version").Fails($"{Policy}:1");

    [Theory]
    [InlineData("ln -s missing.toml")]
    [InlineData("mkdir")]
    public void One_that_is_not_a_file_is_an_error(string create) =>
        Under("", $"rm {Policy} && {create} {Policy} && go version").Fails($"cannot read {Policy}");

    [Theory]
    [InlineData("", "goshim pin 1.23.0", "ask for 1.23.5 or a later release")]
    [InlineData("", "goshim default 1.23.0", "ask for 1.23.5 or a later release")]
    [InlineData("", "GOTOOLCHAIN=go1.23.0+auto go version", "ask for 1.23.5 or a later release")]
    [InlineData("default = '1.23.0'", "go version", "ask your administrator to raise the default")]
    [InlineData("offline = true", "goshim install 1.23.5", "ask your administrator to turn it off")]
    public void A_refusal_has_a_hint_that_the_user_can_follow(string more, string command, string hint) =>
        Under($"oldest = '1.23.5'\n{more}", command).Fails(hint);

    [Theory]
    [InlineData($"chmod 664 {Policy}", "it can be written by users other than root")]
    [InlineData("chmod 1777 /etc/goshim", "its folder can be written")]
    [InlineData($"chown 1000 {Policy}", "it belongs to user 1000")]
    [InlineData("chown 1000 /etc/goshim", "its folder belongs to user 1000")]
    public void One_that_another_user_could_have_written_is_ignored_until_the_fix_is_run(string change, string reason)
    {
        Assert.SkipWhen(change.Contains("chown") && !Environment.IsPrivilegedProcess, "needs root");
        const string Fix = $"chown root /etc/goshim {Policy} && chmod go-w /etc/goshim {Policy}";
        Under("default = '1.22.3'", $"{change}; go version; goshim doctor || echo failed; {Fix}; go version")
            .Ok()
            .Prints("go1.23.5 fake", reason, "failed\ngo version go1.22.3")
            .Says($"the policy {Policy} is ignored, because {reason}", Fix.Replace("&& ", "&& sudo "));
        Under("oldest = ", $"{change}; go version; goshim config get timeout; {Fix}").Ok().Says("is ignored");
    }

    [Theory]
    [InlineData($"mkdir -m 700 /etc/goshim && : >{Policy} && chmod 0 /etc/goshim")]
    [InlineData($"mkdir /etc/goshim && ln -s missing.toml {Policy}")]
    [InlineData($"mkdir /etc/goshim && ln -s policy.toml {Policy}")]
    [InlineData("ln -s missing /etc/goshim")]
    public void A_saved_launch_does_not_take_one_that_cannot_be_read_for_none(string create)
    {
        var drop = $"{Needs.Program("setpriv")} --bounding-set=-dac_override,-dac_read_search";
        Run("goshim install stable").Ok();
        var result = Under("", $"rm -r /etc/goshim; go version >&2; go version >&2; {create}; {drop} go version");
        Run($"chmod -f 755 {Root}/etc/goshim; rm -r {Root}/etc").Ok();
        result.Fails("cannot read /etc/goshim");
    }

    [Theory]
    [InlineData("777", "go1.23.5")]
    [InlineData("1777", "go1.22.3")]
    [InlineData("755", "go1.22.3")]
    public void A_link_is_followed_only_into_a_folder_where_nobody_else_can_replace_it(string mode, string release) =>
        Under(
                "default = '1.22.3'",
                $"mkdir -m {mode} /etc/real; mv {Policy} /etc/real; ln -s ../real/policy.toml {Policy}; go version; rm -r /etc/real {Policy}"
            )
            .Ok()
            .Prints(release);

    [Fact]
    public void A_saved_launch_ends_when_its_folder_is_opened_to_others() =>
        Under("default = '1.22.3'", "go version; sleep 1.1; go version; go version; chmod 777 /etc/goshim; go version")
            .Ok()
            .Prints("go1.22.3 fake\ngo version go1.23.5");

    [Fact]
    public void A_saved_launch_ends_when_it_appears_changes_or_goes()
    {
        // A launch is saved only when the policy is more than a second old.
        const string Warm = "sleep 1.1; go version >&2; go version >&2; go version";
        Run("goshim install 1.22.3 1.22.0 stable").Ok();
        Under(
                "",
                $"rm {Policy}; go version >&2; go version; echo 'default = \"1.22.3\"' >{Policy}; {Warm}; "
                    + $"echo 'default = \"1.22.0\"' >{Policy}; {Warm}; rm {Policy}; go version"
            )
            .Ok()
            .PrintsOnly(string.Concat("1.23.5 1.22.3 1.22.0 1.23.5".Split(' ').Select(VersionLine)));
    }

    private string VersionLine(string version) => Run($"go +{version} version").Out;

    private Result Under(string policy, string script)
    {
        var copy = $"{Root}/etc";
        Write($"{copy}/goshim/policy.toml", policy + "\n");
        Run(
                $"chmod 755 {copy}/goshim && chmod 644 {copy}/goshim/policy.toml && cp -L /etc/passwd /etc/ld.so.cache {copy}"
            )
            .Ok();
        return RunWithOwnMounts($"mount --bind {copy} /etc; {script}");
    }
}
