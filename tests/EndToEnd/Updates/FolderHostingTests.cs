namespace GoShim.Tests.Updates;

/// <summary>The first section of docs/updates.md, as it is written there, except that goshim is not compiled again.</summary>
[Trait("Runs", "Once")]
public sealed class FolderHostingTests : UpdateSandbox
{
    [Fact]
    public void A_team_installs_and_updates_from_a_folder_with_no_further_setting()
    {
        (Env["GOSHIM_UPDATE_URL"], Env["GOSHIM_UPDATE_KEYS"]) = (null, null);
        Run(
                $"mkdir scripts && ln -s {Quote(Checkout.PathOf("install"))} . && cp {Quote(Checkout.PathOf("scripts/add-release.sh"))} scripts"
            )
            .Ok();
        WriteProgram("scripts/build.sh", $"install -D {Root}/built $1/goshim");
        var steps = Manual.Blocks("docs/updates.md", "sh")[0].Replace("/srv/", $"{Root}/srv/");

        Write($"{Root}/built", BinaryOf("0.0.1"));
        Run(Run($"set -e\n{steps}").Line).Ok();
        Run($"set -e\n{steps}").Exits(1).Says("v0.0.1 exists");
        Write($"{Root}/built", BinaryOf("0.0.2"));
        Run($"set -e\n{steps}").Ok();
        Run($"{Installed} selfupdate").Silent().Prints("from 0.0.1 to 0.0.2");
        Run($"{Installed} selfupdate --rollback").Ok().Prints("rolled back goshim from 0.0.2 to 0.0.1");
        Run($"{Installed} selfupdate --rollback").Ok().Prints("restored goshim 0.0.2, which you had before 0.0.1");
    }
}
