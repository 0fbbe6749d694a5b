using GoShim.Tests.Manager;
using GoShim.Tests.Updates;

namespace GoShim.Tests.Hints;

/// <summary>
/// Following a hint fixes the problem. Runs the cases in Scripts/*.txt, each in a sandbox of its own. A case is:
/// <code>
/// == Its name
/// given NAME                 prepares something that sh cannot; see Prepare
/// file PATH line | line      writes a file
/// env NAME=VALUE             sets a variable, or unsets it if VALUE is empty
/// $ COMMAND                  runs a line of sh, which must succeed
/// problem COMMAND            runs the command that meets the problem
/// hint FILE FRAGMENT         it printed this text of that source file
/// follow [OLD=NEW, ...]      runs the hint's next command as printed, with placeholders and operands filled in
/// gone [COMMAND]             the problem's command, or this one, succeeds without the hint
/// </code>
/// $ROOT, $STORE (goshim's home) and $URL are replaced.
/// </summary>
public abstract class HintScripts : UpdateSandbox
{
    private static readonly string Scripts = Checkout.PathOf("tests/EndToEnd/Hints/Scripts");

    private static readonly Dictionary<string, string[]> Cases = Directory
        .GetFiles(Scripts)
        .SelectMany(CasesIn)
        .ToDictionary(lines => lines[0], lines => lines[1..]);

    private string problemCommand;
    private Result problem;
    private string printedHint;
    private Queue<string> commands;

    internal static IEnumerable<Hint> Followed =>
        Cases
            .Values.SelectMany(lines => lines)
            .Where(line => line.StartsWith("hint ", StringComparison.Ordinal))
            .Select(line => Hint.Parse(line["hint ".Length..]));

    private string Etc => $"{Root}/etc";
    private string SmallDisk => $"{Root}/disk";

    public static TheoryData<string> NamesIn(string file) =>
        [.. CasesIn(Path.Join(Scripts, file)).Select(lines => lines[0])];

    protected void RunCase(string name)
    {
        Assert.Matches(
            "problem hint .*follow .*gone$",
            string.Join(' ', Cases[name].Select(line => line.Split(' ')[0]))
        );
        Write($"{User}/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
        foreach (var line in Cases[name])
        {
            var words = line.Replace("$ROOT", Root).Replace("$STORE", Home).Replace("$URL", Site.Url).Split(' ', 2);
            Step(words[0], words.ElementAtOrDefault(1) ?? "")();
        }
    }

    private static IEnumerable<string[]> CasesIn(string path) =>
        ("\n" + File.ReadAllText(path))
            .Split("\n== ")
            .Skip(1)
            .Select(text => text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));

    private Action Step(string step, string rest) =>
        step switch
        {
            "given" => Prepare(rest.Split(' ')),
            "file" => () => Write(rest.Split(' ')[0], rest.Split(' ', 2)[1].Replace(" | ", "\n") + "\n"),
            "env" => () => Env[rest.Split('=')[0]] = rest.Split('=', 2)[1] is { Length: > 0 } value ? value : null,
            "$" => () => Run(rest).Ok(),
            "problem" => () => problem = RunOnMachine(problemCommand = rest),
            "hint" => () => commands = new(Hint.CommandsIn(printedHint = Hint.Parse(rest).PrintedBy(problem))),
            "follow" => () => RunOnMachine(Fill(commands.Dequeue(), rest)).Ok(),
            "gone" => () => RunOnMachine(rest == "" ? problemCommand : rest).Ok().Never(printedHint),
            _ => throw new FormatException($"unknown step {step}"),
        };

    private static string Fill(string command, string placeholders) =>
        placeholders
            .Split(", ", StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2))
            .Aggregate(command, (text, pair) =>
            {
                Assert.Contains(pair[0], text);
                return text.Replace(pair[0], pair[1]);
            });

    private Action Prepare(string[] words) =>
        words switch
        {
            ["go-at", var folder, var release] => () => PlaceGo(folder, release),
            ["release", var release] => () => Site.Publish(release),
            ["other-bytes", var release] => () => Site.Publish(release, FakeGo.Files(release, 4000)),
            ["archive", var path, var release] => () => WriteArchive(path, release),
            ["policy", var setting] => () => WritePolicy(setting),
            ["newest-real-go"] => () => LendToolchain(Needs.Testbed(), Needs.Testbed().Newest),
            ["silence"] => () => Site.Fault = (_, reply) => reply with { StopAfter = 0, Hold = new() },
            ["go-that-demands", var version] => () => PublishGoThatDemands(version),
            ["goshim", var version] => () => Install(version),
            ["goshim-release", var version] => () => Publish(version),
            ["small-disk"] => () => Run($"cp -a {Home} {SmallDisk}").Ok(),
            ["large-release", var release, var megabytes] => () =>
                Site.Publish(release, FakeGo.Files(release, int.Parse(megabytes) * 1_000_000)),
            ["proxy"] => UseProxy,
            ["sumdb"] => () => Env["GOSUMDB"] = $"{Site.SumDb.Key} {Site.Url}/sumdb",
            ["setup"] => UseHomeOnPath,
            ["terminal"] => () => Needs.Program("script"),
            ["down", var path] => () =>
                Site.Fault = (request, reply) =>
                    request.Path.StartsWith(path, StringComparison.Ordinal) ? new(400) : reply,
            ["up"] => () => Site.Fault = null,
            ["flaw-fixed-in", var version] => () =>
                Site.ServeVulnerabilities([
                    FakeVulnerabilities.Entry("GO-1", "stdlib", $$"""{"introduced":"0"},{"fixed":"{{version}}"}"""),
                ]),
            ["real-go"] => UseRealGo,
            ["program"] => CommitProgram,
            ["git-tool"] => CommitGitTool,
            ["prebuilt-tool"] => PublishPrebuiltTool,
            ["go-source"] => CommitGoSource,
            _ => throw new FormatException($"unknown preparation {words[0]}"),
        };

    private void WriteArchive(string path, string release)
    {
        var archive = FakeGo.TarGz(FakeGo.Files(release, 4000));
        Write(path, archive);
        Env["SHA256"] = FakeGo.Sha256(archive);
    }

    private void WritePolicy(string setting)
    {
        Write($"{Etc}/goshim/policy.toml", setting + "\n");
        Run($"chmod -R u=rwX,go=rX {Etc} && cp -L /etc/passwd /etc/ld.so.cache {Etc}").Ok();
    }

    /// <summary>Runs a command under the policy, or on the small disk, if the case was given one.</summary>
    private Result RunOnMachine(string script)
    {
        if (Exists(Etc))
            return RunWithOwnMounts($"mount --bind {Etc} /etc; {script}");
        if (!Exists(SmallDisk))
            return Run(script);
        // A mount ends with its command, so the disk's files are kept in a folder between commands.
        return RunWithOwnMounts(
            $"mount -t tmpfs -o size=8m none {Home}; cp -a {SmallDisk}/. {Home}; "
                + $"trap 'rm -rf {SmallDisk}; cp -a {Home} {SmallDisk}' EXIT; {script}"
        );
    }

    /// <summary>Its `go get` fails as Go's does, when a dependency needs a newer Go.</summary>
    private void PublishGoThatDemands(string version)
    {
        var files = FakeGo.Files("go1.22.12");
        var refusal = $"go: example.com/new@v1.0.0 requires go >= {version} (running go 1.22.12; GOTOOLCHAIN=local)";
        files["bin/go"] = Encoding.UTF8.GetBytes(
            Encoding
                .UTF8.GetString(files["bin/go"])
                .Replace("  exit)", $"  get) echo '{refusal}' >&2; exit 1 ;;\n  exit)")
        );
        Site.Publish("go1.22.12", files);
    }

    private void UseRealGo()
    {
        LendToolchainWithReceipt(UseTestbed(), "go1.22.12");
        Env["GOSHIM_DEFAULT"] = "1.22.12";
    }

    private void CommitProgram()
    {
        UseRealGo();
        Write("go.mod", "module example.com/app\n\ngo 1.22.12\n");
        Write("main.go", "package main\n\nfunc main() {}\n");
        Write(
            "go-toolchain.toml",
            $"[release]\ntargets = ['{FakeGo.Platform.Replace('-', '/')}']\nformats = ['binary']\npublish.command.run = 'true ${{artifact}}'\n"
        );
        Commit(Work, "v1.0.0");
    }

    private void CommitGitTool()
    {
        Write($"{Root}/source/gen", "#!/bin/sh\necho gen\n");
        Commit($"{Root}/source", "v1");
        Write("go-toolchain.toml", $"[tools]\ngen = {{ git = '{Root}/source', ref = 'v1', build = 'chmod +x gen' }}\n");
    }

    private void PublishPrebuiltTool()
    {
        Site.Files["/gen/1"] = "#!/bin/sh\necho one\n"u8.ToArray();
        Site.Files["/gen/2"] = "#!/bin/sh\necho two\n"u8.ToArray();
        Write("go-toolchain.toml", $"[tools.gen]\nversion = '1'\nurl = '{Site.Url}/gen/${{version}}'\n");
    }

    private void CommitGoSource()
    {
        Write(
            $"{Root}/go/src/make.bash",
            "bootgo=1.22.6\nmkdir ../bin && printf '#!/bin/sh\\necho built\\n' >../bin/go && chmod +x ../bin/go\n"
        );
        Commit($"{Root}/go", "first");
        Env["GOSHIM_TIP_URL"] = $"{Root}/go";
    }

    private void Commit(string folder, string tag)
    {
        Needs.Program("git");
        Run($"cd {folder} && git init -q && git add -A && git commit -qm first && git tag {tag}").Ok();
    }
}
