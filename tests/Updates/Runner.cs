namespace GoShim.Tests.Updates;

/// <summary>One job on GitHub's runner, with its variables and files set by hand.</summary>
public sealed class Runner
{
    private readonly Sandbox box;
    private readonly string folder;

    public Runner(Sandbox box)
    {
        this.box = box;
        folder = Directory.CreateDirectory($"{box.Root}/runner").FullName;
        foreach (var name in new[] { "GITHUB_PATH", "GITHUB_ENV", "GITHUB_OUTPUT" })
            box.Env[name] = box.Write($"{folder}/{name}", "");
        box.Env["GITHUB_WORKSPACE"] = box.Work;
        box.Env["RUNNER_TEMP"] = Directory.CreateDirectory($"{folder}/temp").FullName;
        box.Env["RUNNER_OS"] = "Linux";
        box.Env["RUNNER_ARCH"] = "X64";
    }

    public void RunAction(string ownRef)
    {
        var inputs = $"INPUT_URL=$GOSHIM_UPDATE_URL INPUT_PUBLIC_KEYS=$GOSHIM_UPDATE_KEYS ACTION_REF={ownRef}";
        Step($"{inputs} bash {Sandbox.Quote(Needs.Checkout)}/scripts/action.sh").Ok();
    }

    /// <summary>Runs a script with what the earlier steps added to the variables and PATH.</summary>
    public Result Step(string script)
    {
        var variables = File.ReadLines($"{folder}/GITHUB_ENV").Select(line => $"export {Sandbox.Quote(line)}\n");
        var folders = File.ReadLines($"{folder}/GITHUB_PATH").Select(line => $"PATH={Sandbox.Quote(line)}:$PATH\n");
        return box.Run(string.Concat(variables.Concat(folders)) + script);
    }
}
