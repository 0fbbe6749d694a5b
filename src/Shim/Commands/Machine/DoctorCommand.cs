using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Text;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;
using GoShim.Updater.Setup;

namespace GoShim.Shim.Commands.Machine;

/// <summary>Each check says what is well, or throws what is wrong with its fix.</summary>
internal sealed class DoctorCommand(CompositionRoot parts)
{
    private readonly List<(string Check, bool Ok, string Detail, string? Fix)> results = [];

    public static CommandSpec Spec =>
        new("doctor", "", "Look for what would stop goshim from working, and say how to fix it", "doctor", Run)
        {
            Flags = [Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var results = new DoctorCommand(call.Parts).Examine();
        call.Report(() => JsonWriting.Array(results, result => new JsonObject
                {
                    ["check"] = result.Check,
                    ["ok"] = result.Ok,
                    ["detail"] = result.Detail,
                    ["fix"] = result.Fix,
                }), () => Table.Lines(results.Select(result => result.Ok ? $"ok       {result.Check}: {result.Detail}" : $"PROBLEM  {result.Check}: {result.Detail}\n    fix: {result.Fix}")));
        return results.TrueForAll(result => result.Ok) ? ExitCode.Done : ExitCode.Failed;
    }

    private List<(string Check, bool Ok, string Detail, string? Fix)> Examine()
    {
        var broken = parts.Settings.LoadDespiteMistakes();
        broken.ForEach(problem => Check("settings", () => throw problem));
        if (broken.Count == 0)
            Check("settings", CheckSettings);
        Check("home", CheckHome);
        Check("links", CheckLinks);
        Check("PATH", CheckPath);
        Check("GOROOT", CheckGoRoot);
        Check("overrides", CheckOverrides);
        Check("this folder", CheckFolder);
        Check("toolchains", CheckToolchains);
        Check("linked toolchains", CheckLinked);
        Check("sources", CheckSources);
        return results;
    }

    private void Check(string name, Func<string?> check)
    {
        try
        {
            if (check() is { } detail)
                results.Add((name, true, detail, null));
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            // One bad variable can fail several checks in the same words.
            if (!results.Exists(result => result.Detail == error.Message))
                results.Add((name, false, error.Message, GoShimException.From(error).Hint));
        }
    }

    private string CheckSettings() =>
        $"{Setting.All.Count(setting => parts.Settings[setting].Source != SettingSource.Default)} changed from their defaults, all valid";

    private string CheckHome()
    {
        foreach (var folder in new[] { parts.Home.Root, parts.Home.Toolchains, parts.Home.Locks })
        {
            var existing = Paths.Upwards(folder).First(Path.Exists);
            if (
                !FileMoves.Try(() =>
                    File.Create(
                            Path.Join(existing, $".goshim-doctor-{Environment.ProcessId}"),
                            1,
                            FileOptions.DeleteOnClose
                        )
                        .Dispose()
                )
            )
                throw new GoShimException(
                    $"{existing} is not writable, so nothing can be installed",
                    $"make it yours, or set {Home.Variable} to a folder that is"
                );
        }
        return $"{parts.Home.Root} is writable";
    }

    private string CheckLinks()
    {
        var setup = new HomeSetup(parts);
        var missing = HomeSetup
            .LauncherNames.Prepend("goshim")
            .Concat(parts.State.All(StateTable.ToolLinks).Select(link => link.Key))
            .Select(setup.PathOf)
            .Where(path => FileReader.RealPath(path) is null || !ShimIdentity.IsShim(path))
            .ToList();
        return missing.Count == 0
            ? $"goshim, go and gofmt are in {parts.Home.Bin}"
            : throw new GoShimException($"missing, or not goshim: {string.Join(", ", missing)}", "run `goshim setup`");
    }

    private string CheckPath()
    {
        foreach (var name in HomeSetup.LauncherNames)
        {
            var first = Command.FindOnPath(name, parts.Surroundings.Variable("PATH")).FirstOrDefault()
                ?? throw new GoShimException(
                    $"there is no `{name}` on PATH",
                    "run `goshim setup`, then open a new terminal"
                );
            if (!ShimIdentity.IsShim(first))
            {
                throw new GoShimException(
                    $"{first} comes before goshim's `{name}`",
                    OperatingSystem.IsWindows()
                        ? "run `goshim setup`; if that folder is on the system's PATH, which Windows puts first, remove it there"
                        : "run `goshim setup` and open a new terminal; if it stays, move goshim's block to the end of your shell's profile"
                );
            }
        }
        return "goshim's `go` comes first";
    }

    private string CheckGoRoot() =>
        parts.Surroundings.Variable("GOROOT") is { } root
            ? throw new GoShimException(
                $"GOROOT is set to {root}; goshim removes it for `go`, but editors and linters will pair it with the wrong toolchain",
                "unset GOROOT, and take it out of your shell's profile"
            )
            : "not set";

    private string CheckOverrides()
    {
        if (parts.Modules.CallIn().GoToolchain is { Forced: not null, Value: var value })
            throw new GoShimException(
                $"{value.Place} is {value.Text}, which overrides every project",
                value.FromFile ? "run `go env -u GOTOOLCHAIN`" : "unset GOTOOLCHAIN"
            );
        return parts.Surroundings.Variable(OverrideRules.Variable) is { } forced
            ? throw new GoShimException(
                $"{OverrideRules.Variable} is {forced}, which overrides every project",
                $"unset {OverrideRules.Variable}"
            )
            : $"neither GOTOOLCHAIN nor {OverrideRules.Variable} overrides projects";
    }

    private string CheckFolder()
    {
        var choice = parts.Selector.SelectIn();
        if (parts.LocalResolver.Resolve(choice) is { Lock: { } file, Toolchain.Release: { } release })
            parts.Locks.RequireAgreement(file, release);
        return $"{choice.Request}, from {choice.Reason}";
    }

    private string CheckToolchains()
    {
        var releases = parts.Store.Folders().ToList();
        var damaged = releases
            .Select(release =>
                TreeCheck.Differences(parts.Store, release) is [var first, ..]
                    ? $"{release} is damaged ({first})"
                    : null
            )
            .OfType<string>()
            .ToList();
        return damaged.Count == 0
            ? $"{releases.Count} installed, each as its receipt has it"
            : throw new GoShimException(string.Join("; ", damaged), "run `goshim verify --repair`");
    }

    private string? CheckLinked() =>
        parts.Locator.Linked().FirstOrDefault(linked => !File.Exists(linked.Go)) is { } broken
            ? throw new GoShimException(
                $"{broken.Name} leads to {broken.Go}, which is gone",
                $"run `goshim link {broken.Name} DIR`, or `goshim unlink {broken.Name}`"
            )
            : null;

    private string? CheckSources()
    {
        if (parts.Settings.IsOn(Setting.Offline))
            return $"not tried, because {parts.Settings.Describe(Setting.Offline)} is on";
        var order = parts.Order;
        parts.Index.BypassCache();
        var stable = new ChannelRequest(Old: false);
        foreach (var mirror in order.Includes(Mirror.Name) ? order.Mirrors : [])
            Probe("mirror", () => Reach(mirror.Address));
        if (order.Includes(Origin.Name))
            Probe("origin", () =>
                $"{parts.Index.Address} answers; stable is {stable.Pick(parts.Origin.Releases(stable, null))}"
            );
        if (order.Includes(GoProxy.Name) && !parts.GoProxy.IsOff)
            Probe("goproxy", () =>
                $"lists {Wording.Count(parts.GoProxy.Releases(null, Platform.Current).Count, "release")}"
            );
        return null;
    }

    private string Reach(Address mirror)
    {
        if (mirror.LocalPath is { } folder && !Directory.Exists(folder))
            throw new GoShimException($"{mirror} does not exist");
        // A mirror promises only archives, so even "not found" shows that it is there.
        parts.Fetcher.TryGet(mirror.Join(OriginIndex.FileName), Limits.ReleaseIndex);
        return $"{mirror} answers";
    }

    private void Probe(string source, Func<string> ask) => Check(source, () =>
        {
            try
            {
                return ask();
            }
            catch (GoShimException failure)
            {
                var own = failure.Hint?.Contains("doctor", StringComparison.Ordinal) ?? true;
                throw new GoShimException(
                    failure.Message,
                    own
                        ? $"check your network, HTTPS_PROXY and {(source == "goproxy" ? "GOPROXY" : $"the `{source}` setting")}, or leave {source} out of `sources`"
                        : failure.Hint
                );
            }
        });
}
