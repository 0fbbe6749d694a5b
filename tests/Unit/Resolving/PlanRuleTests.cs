using GoShim.Core.Launching;
using GoShim.Core.Resolving;
using GoShim.Shim;

namespace GoShim.Tests.Resolving;

/// <summary>
/// The rules of which Go runs, over generated situations. GOSHIM_TEST_FULL_MATRIX makes it twenty times as many.
/// </summary>
public sealed class PlanRuleTests : IDisposable
{
    private static readonly int Cases = Environment.GetEnvironmentVariable("GOSHIM_TEST_FULL_MATRIX") is null
        ? 120
        : 2400;
    private readonly FakeSite site = FakeSite.WithUsualReleases();

    [Fact]
    public void Why_and_which_name_the_Go_that_runs_or_list_it_as_a_fallback() =>
        ForAll(situation =>
        {
            var ran = Launch(situation).Value?.Toolchain.Name;
            var why = Run(situation, parts => parts.Explainer.Explain(folder: null, situation.Words)).Value;
            var named = why?.Refusal is null ? why?.Resolution : null;
            // Only a download shows that an archive is a web page, or has a wrong byte.
            var isKnowable = situation.Network is not (NetworkState.Filtered or NetworkState.Tampered);
            if (named?.Toolchain is not null || (ran is not null && isKnowable))
                Assert.Equal(ran, named?.Name);
            else if (ran is not null)
                Assert.Contains(why.Fallbacks.Prepend(named.Name), name =>
                    ran.Contains(name, StringComparison.Ordinal)
                );

            if (situation.Call == "" && isKnowable)
            {
                var which = Run(situation, parts => parts.Explainer.Which()).Value?.Name;
                Assert.Equal(situation.InstalledReleases.Contains(ran) ? ran : null, which);
            }
            return ran is not null;
        });

    [Fact]
    public void Beside_a_lock_no_other_Go_runs_silently_and_with_locked_on_none_runs() =>
        ForAll(situation =>
        {
            var launch = Launch(situation);
            // Every installed release came from the bytes that any lock of it names.
            Assert.DoesNotContain("contradicts", launch.Error?.Message ?? "");

            var locked = situation.Project.LockedRelease;
            var isAboutProject = !situation.OverridesProject && !situation.Call.Contains('@');
            if (locked is null || situation.Decider is null || !isAboutProject || launch.Value is null)
                return false;
            if (launch.Value.Toolchain.Name != locked)
            {
                Assert.False(situation.Settings.Locked, $"{launch.Value.Toolchain.Name} ran");
                Assert.Matches("ignoring it|for this command", launch.Said);
            }
            else if (situation.Settings.Locked && situation.Words is ["get" or "mod", ..])
            {
                Assert.Equal("local", GoToolchainOf(launch.Value, situation));
            }
            return true;
        });

    [Fact]
    public void No_variable_or_setting_changes_the_Go_of_a_release_that_the_commit_fixes() =>
        ForAll(situation =>
        {
            var usual = Release(situation with { Settings = UserSettings.Unchanged, Network = NetworkState.Up });
            var isFixedByCommit = usual.Value is not null && !usual.Said.Contains("does not select an exact Go");
            if (!isFixedByCommit || Release(situation).Value is not { } built)
                return false;
            Assert.Equal(usual.Value, built);
            return true;
        });

    [Fact]
    public void No_fallback_is_locked_or_released() =>
        ForAll(situation =>
        {
            var settings = situation.Settings with { AutoInstall = true, Offline = false };
            var healthy = situation with { Settings = settings, Network = NetworkState.Up };
            var outcomes = new[] { Release, Lock }.Select(command => (Actual: command(situation), Command: command));
            var succeeded = outcomes.Where(outcome => outcome.Actual.Value is not null).ToList();
            foreach (var (actual, command) in succeeded)
            {
                Assert.DoesNotMatch("is not available|for this command", actual.Said);
                Assert.Equal(command(healthy).Value, actual.Value);
            }
            return succeeded.Count > 0;
        });

    [Fact]
    public void Nothing_below_oldest_runs_unless_the_user_named_it() =>
        ForAll(situation =>
        {
            situation = situation with
            {
                Settings = situation.Settings with { Oldest = situation.Settings.Oldest ?? "1.22.12" },
            };
            if (Launch(situation).Value?.Toolchain is not { } ran)
                return false;
            if (Situation.IsOlder($"{ran.Version}", situation.Settings.Oldest))
                Assert.Contains(ran.Name, NamedByUser(situation));
            return true;
        });

    [Fact]
    public void With_auto_install_off_or_offline_on_neither_goshim_nor_the_real_go_downloads() =>
        ForAll(situation =>
        {
            var settings = situation.Settings;
            situation = situation with
            {
                Settings = settings.Offline ? settings : settings with { AutoInstall = false },
            };
            var launch = Launch(situation);
            Assert.DoesNotContain(launch.Requests, request => request.IsArchive || situation.Settings.Offline);
            if (launch.Value is null)
                return false;

            Assert.Contains(launch.Value.Toolchain.Name, situation.InstalledReleases);
            var maySwitch = situation.Words is ["get" or "mod" or "test" or "install", ..];
            if (maySwitch)
                Assert.DoesNotContain("auto", GoToolchainOf(launch.Value, situation));
            return true;
        });

    [Fact]
    public void An_installed_first_candidate_causes_no_request_and_no_message() =>
        ForAll(situation =>
        {
            var outcome = Run(situation, parts =>
                parts.Resolver.Decide(parts.Modules.OwnCall("go", situation.Words), Access.Install)
            );
            if (
                outcome.Value
                is not { Lost: [], Winner: { Candidate: { Warnings: [], Role: CandidateRole.Primary } } winner }
            )
                return false;
            // Until `stable` has been resolved, only a source can say that it means an installed release.
            if (!situation.InstalledReleases.Contains(winner.Name) || IsUnresolvedChannel(situation, winner))
                return false;
            Assert.Empty(outcome.Requests);
            Assert.Equal("", outcome.Said);
            return true;
        });

    public void Dispose() => site.Dispose();

    private static bool IsUnresolvedChannel(Situation situation, Resolution winner) =>
        winner.Candidate is RequestCandidate { Request: Core.Versions.ChannelRequest channel }
        && (channel.Old || situation.LastStable != winner.Name);

    /// <summary>What the default setting, or GOTOOLCHAIN, can mean on the test's site.</summary>
    private static string[] NamedByUser(Situation situation)
    {
        string[] byDefault = situation.Settings.Default switch
        {
            null => [situation.LastStable],
            "1.22" => ["go1.22.3", "go1.22.12"],
            "oldstable" => ["go1.22.12"],
            var release => [$"go{release}"],
        };
        return [.. byDefault, situation.Settings.GoToolchain?.Split('+')[0]];
    }

    /// <summary>GOTOOLCHAIN as the real `go` sees it. Go's own default is `auto`.</summary>
    private static string GoToolchainOf(Launch launch, Situation situation) =>
        launch.Command.Changes.LastOrDefault(change => change.Name == "GOTOOLCHAIN")?.Value
        ?? situation.Settings.GoToolchain
        ?? "auto";

    /// <param name="rule">Returns false if the rule has nothing to say about a situation.</param>
    private static void ForAll(Func<Situation, bool> rule)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "does not finish under Wine, and has not been run on Windows");
        var checkedCases = 0;
        Situation.Any.ForAll(Cases, situation => checkedCases += rule(situation) ? 1 : 0);
        Assert.True(checkedCases >= Cases / 10, $"only {checkedCases} of {Cases} situations tested the rule");
    }

    private Outcome<T> Run<T>(Situation situation, Func<CompositionRoot, T> command)
    {
        using var world = new World(situation, site);
        return world.Run(command);
    }

    private Outcome<Launch> Launch(Situation situation) =>
        Run(situation, parts => parts.Planner.Plan(parts.Modules.OwnCall("go", situation.Words)));

    private Outcome<string> Release(Situation situation) =>
        Run(situation, parts => parts.ReleaseToolchains.ForBuild(parts.Projects.Current).Toolchain.Name);

    private Outcome<string> Lock(Situation situation) =>
        Run(situation, parts => parts.LockFileUpdater.Write(parts.Projects.Current, move: false)[0].Release.Name);
}
