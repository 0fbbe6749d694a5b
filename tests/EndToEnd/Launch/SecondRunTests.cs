using System.Collections.Concurrent;

namespace GoShim.Tests.Launch;

/// <summary>Checks the harness itself: only a test that saves a launch record is repeated on the ordinary path.</summary>
public sealed class SecondRunTests : IDisposable
{
    /// <summary>For each command: whether each of its runs saved a launch record.</summary>
    private static readonly ConcurrentDictionary<string, List<bool>> Runs = [];
    private Action check;

    [Theory]
    [InlineData("go version && go version", new[] { true, false })]
    [InlineData("goshim --version", new[] { false })]
    public void A_test_is_repeated_just_when_the_fast_path_could_have_served_it(string command, bool[] expected)
    {
        using var box = new Sandbox();
        box.Run(command).Ok();
        Runs.GetOrAdd(command, []).Add(box.HasLaunchRecords());
        check = () => Assert.Equal(expected, Runs[command]);
    }

    /// <summary>The first run's instance is disposed of after the second run.</summary>
    public void Dispose() => check?.Invoke();
}
