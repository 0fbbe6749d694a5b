using System.Text.RegularExpressions;

namespace GoShim.Tests.Updates;

/// <summary>One job on GitHub's runner, with its variables and files set by hand. It takes its steps from action.yml.</summary>
public sealed class Runner
{
    private readonly Sandbox box;
    private readonly string folder;
    private readonly List<(string Key, string Paths)> toSave = [];

    /// <summary>Starts a job on a machine that has only the checkout and the saved caches.</summary>
    public Runner(Sandbox box, string job = "test")
    {
        this.box = box;
        folder = $"{box.Root}/runner";
        Core.Files.FileMoves.Delete(folder);
        foreach (var name in new[] { "GITHUB_PATH", "GITHUB_ENV", "GITHUB_OUTPUT" })
            box.Env[name] = box.Write($"{folder}/{name}", "");
        box.Env["GITHUB_WORKSPACE"] = box.Work;
        box.Env["GITHUB_JOB"] = job;
        box.Env["RUNNER_TEMP"] = Directory.CreateDirectory($"{folder}/temp").FullName;
        box.Env["RUNNER_OS"] = "Linux";
        box.Env["RUNNER_ARCH"] = "X64";
    }

    /// <summary>The key under which each cache was restored, or null.</summary>
    public List<string> Restored { get; } = [];

    public string Outputs => box.Read($"{folder}/GITHUB_OUTPUT");

    public Dictionary<string, string> Variables =>
        Regex
            .Matches(box.Read($"{folder}/GITHUB_ENV"), @"(?s)(\w+)<<(\S+)\n(.*?)\n\2\n")
            .GroupBy(match => match.Groups[1].Value)
            .ToDictionary(same => same.Key, same => same.Last().Groups[3].Value);

    private string Caches => Directory.CreateDirectory($"{box.Root}/caches").FullName;

    /// <param name="inputs">As variables, in the shell's syntax.</param>
    /// <returns>What the first step that failed did, or else the last.</returns>
    public Result RunAction(
        string ownRef,
        string inputs = "INPUT_URL=$GOSHIM_UPDATE_URL INPUT_PUBLIC_KEYS=$GOSHIM_UPDATE_KEYS"
    )
    {
        var path = $"{folder}/_actions/o/app/{ownRef}";
        box.Run($"mkdir -p {folder}/_actions/o/app && ln -sfn {Sandbox.Quote(Checkout.Root)} {path}").Ok();
        Result last = null;
        foreach (var step in File.ReadAllText($"{Checkout.Root}/action.yml").Split("\n    - ").Skip(1))
        {
            if (Regex.Match(step, "run: (.*)") is { Success: true } run)
                last = Step($"export GITHUB_ACTION_PATH={path} {inputs}; {run.Groups[1]}");
            else
                Restore(step);
            if (last.ExitCode != 0)
                break;
        }
        return last;
    }

    /// <summary>Runs a script with what the earlier steps added to the variables and PATH.</summary>
    public Result Step(string script)
    {
        var variables = Variables.Select(pair => $"export {pair.Key}={Sandbox.Quote(pair.Value)}\n");
        var folders = File.ReadLines($"{folder}/GITHUB_PATH").Select(line => $"PATH={Sandbox.Quote(line)}:$PATH\n");
        return box.Run(string.Concat(variables.Concat(folders)) + script);
    }

    /// <summary>Saves each cache whose key is new, and takes the machine away.</summary>
    public void End()
    {
        foreach (var (key, paths) in toSave)
            box.Run($"[ -e {Caches}/{key} ] || tar cPf {Caches}/{key} {paths}; chmod -R u+w {paths}; rm -rf {paths}")
                .Ok();
    }

    /// <summary>As actions/cache does: the very key, else the newest that begins with one of the others.</summary>
    private void Restore(string step)
    {
        string Input(string name) =>
            Variables.GetValueOrDefault(Regex.Match(step, $@" {name}: \${{{{ env\.(\w+) }}}}").Groups[1].Value);
        if (Input("key") is not { } key)
            return;
        var saved = Sandbox
            .Names(Caches)
            .OrderByDescending(name => File.GetLastWriteTimeUtc($"{Caches}/{name}"))
            .ToList();
        var prefixes = Input("restore-keys").Split('\n').Prepend(key);
        var found = prefixes
            .SelectMany(prefix => saved.Where(name => name.StartsWith(prefix, StringComparison.Ordinal)))
            .FirstOrDefault();
        if (found is not null)
            box.Run($"tar xPf {Caches}/{found}").Ok();
        Restored.Add(found);
        toSave.Add((key, Input("path").Replace('\n', ' ')));
    }
}
