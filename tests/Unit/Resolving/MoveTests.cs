using GoShim.Core.Editing;
using GoShim.Core.Processes;
using GoShim.Shim;

namespace GoShim.Tests.Resolving;

/// <summary>The moves of `upgrade` and `pin`.</summary>
public sealed class MoveTests : IDisposable
{
    private const int Cases = 120;
    private readonly FakeSite site = FakeSite.WithUsualReleases();

    public MoveTests() =>
        Assert.SkipWhen(OperatingSystem.IsWindows(), "does not finish under Wine, and has not been run on Windows");

    [Theory]
    [InlineData("1.22.3", null, null, null, true, "")]
    [InlineData("1.22.0", "go1.22.3", null, null, false, "")]
    [InlineData("1.22.0", "go1.22.3", null, null, true, "go.mod go1.22.3 go1.22.12")]
    [InlineData("1.21", null, "1.22.3", null, true, ".go-version go1.22.3 go1.22.12")]
    [InlineData("1.21", null, "1.22.12", null, true, "")]
    [InlineData("1.21", null, "1.22.3", "go1.22.3", false, "")]
    [InlineData("1.21", null, "1.22.3", "go1.22.3", true, ".go-version go1.22.3 go1.22.12 and its lock")]
    [InlineData("1.21", null, "1.22", "go1.22.3", false, "go-toolchain.lock go1.22.3 go1.22.12 and its lock")]
    [InlineData("1.21", null, "stable", "go1.22.3", false, "go-toolchain.lock go1.22.3 go1.23.5 and its lock")]
    [InlineData("1.21.0", null, null, "go1.22.3", true, "go-toolchain.lock go1.22.3 go1.22.12 and its lock")]
    public void A_project_moves_by_the_file_that_holds_it_back(
        string goLine,
        string toolchainLine,
        string pin,
        string locked,
        bool raisePin,
        string expected
    )
    {
        using var world = WorldOf(new(goLine, toolchainLine, false, null, pin, locked, false, null));
        var moves = world.Run(parts => Plan(parts, raisePin)).Value;
        Assert.Equal(expected, string.Join("; ", moves.Select(Describe)));
    }

    [Fact]
    public void An_installed_series_moves_without_a_project()
    {
        using var world = WorldOf(new(null, null, false, null, null, null, false, null), "go1.21.13 go1.22.3");
        Assert.Equal("1.22 go1.22.3 go1.22.12", Describe(Assert.Single(world.Run(parts => Plan(parts, false)).Value)));
    }

    [Fact]
    public void Only_a_lock_that_is_up_to_date_moves()
    {
        using var world = WorldOf(new("1.22", null, false, null, null, "go1.22.3", IsLockStale: true, null));
        Assert.Equal("run `goshim lock` first", world.Run(parts => Plan(parts, raisePin: true)).Error.Hint);
    }

    [Fact]
    public void Planning_changes_nothing_the_launch_then_runs_what_the_moves_said_and_a_second_run_finds_none()
    {
        var checkedCases = 0;
        Situation.Any.ForAll(Cases * 2, generated =>
        {
            var situation = WithoutObstacles(generated);
            using var world = new World(situation, site);
            var files = world.ProjectTexts();
            var before = Launched(world);
            var planned = world.Run(parts => Plan(parts, raisePin: true));
            Assert.Equal(files, world.ProjectTexts());
            Assert.DoesNotContain(planned.Requests, request => request.IsArchive);
            if (before is null || planned.Value is not [var first, ..] moves)
                return;

            var made = world.Run(parts => parts.Upgrader.Apply(Plan(parts, raisePin: true), Failing));
            Assert.Equal(moves.Select(Describe), made.Value.Select(Describe));
            Assert.Empty(world.Run(parts => Plan(parts, raisePin: true)).Value);
            var expected = first is ProjectMove ? [first.To] : moves.Select(move => move.To).Append(before);
            Assert.Contains(Launched(world), expected);
            checkedCases += first is ProjectMove ? 1 : 0;
        });
        Assert.True(checkedCases >= 10, $"only {checkedCases} situations moved a project");
    }

    [Theory]
    [InlineData(".go-version")]
    [InlineData("go.mod")]
    [InlineData("go-toolchain.toml")]
    public void After_a_pin_the_launch_runs_it_or_the_pin_was_refused_and_nothing_changed(string file)
    {
        var pinned = 0;
        Situation.Any.ForAll(Cases / 3, generated =>
        {
            using var world = new World(WithoutObstacles(generated), site);
            var files = world.ProjectTexts();
            var outcome = world.Run(parts =>
            {
                var path = Path.Join(parts.Projects.Current.Start, file);
                var move = parts.PinEditor.Plan(path, Core.Versions.Request.TryParse("1.23.5"));
                Assert.Equal(files, world.ProjectTexts());
                parts.PinEditor.Apply(move);
                parts.PinEditor.WarnOfOtherFiles(move, folder: null);
                return move;
            });
            if (outcome.Error is not null)
                Assert.Equal(files, world.ProjectTexts());
            if (outcome.Error is not null || outcome.Said.Contains("overrides it here"))
                return;
            Assert.Equal("go1.23.5", Launched(world));
            pinned++;
        });
        Assert.True(pinned >= 10, $"only {pinned} pins were written");
    }

    public void Dispose() => site.Dispose();

    private static Batch Failing => new(error => throw error);

    private static List<Move> Plan(CompositionRoot parts, bool raisePin) =>
        parts.Upgrader.Plan(Core.Places.Inventory.OfWorkingFolder(parts.Projects.Current), raisePin, Failing);

    private static string Describe(Move move) =>
        $"{Path.GetFileName(move.What)} {move.From} {move.To}{(move.Lock is null ? "" : " and its lock")}";

    private static string Launched(World world) =>
        world.Run(parts => parts.Planner.Plan(parts.Modules.OwnCall("go", ["build"]))).Value?.Toolchain.Name;

    /// <summary>The sources answer, and no variable outranks the project's files.</summary>
    private static Situation WithoutObstacles(Situation situation) =>
        situation with
        {
            Network = NetworkState.Up,
            LastStable = situation.InstalledReleases.Contains("go1.22.3") ? "go1.22.3" : null,
            // An upgrade runs the Go that it moves to, and only a downloaded one can answer `go version`.
            Installed = string.Join(' ', situation.InstalledReleases.Except(["go1.21.13", "go1.22.12", "go1.23.5"])),
            Settings = situation.Settings with
            {
                GoToolchain = null,
                AutoInstall = true,
                Offline = false,
                Locked = false,
            },
        };

    private World WorldOf(ProjectFiles project, string installed = "") =>
        new(new(project, UserSettings.Unchanged, installed, LastStable: null, NetworkState.Up, Call: ""), site);
}
