using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Tests.Selection;

/// <summary>The system's version cannot be set from outside, so this calls the rule itself.</summary>
public sealed class MacOSRequirementTests
{
    [Theory]
    [InlineData(26)]
    [InlineData(16)]
    public void MacOS_26_by_either_number_needs_Go_1_24(int major)
    {
        var requirement = RequirementOn(major, "test", "./...");
        Assert.False(requirement.IsMetBy(GoVersion.Parse("1.23.12")));
        Assert.True(requirement.IsMetBy(GoVersion.Parse("1.24.0")));
        Assert.Contains("-ldflags=-linkmode=external", requirement.SilentFailureWarning.Remedy);
    }

    [Fact]
    public void An_earlier_macOS_needs_nothing() => Assert.Null(RequirementOn(15, "build"));

    [Theory]
    [InlineData("vet")]
    [InlineData("test", "-ldflags=-linkmode=external")]
    public void A_call_that_Go_does_not_link_is_not_warned(params string[] words) =>
        Assert.Null(RequirementOn(26, words).SilentFailureWarning);

    private static MinimumGoRequirement RequirementOn(int major, params string[] words) =>
        SettingRequirements.OfMacOS(
            new(major, 0),
            new GoEnvironment(new TrackedEnvironment()),
            GoArguments.Parse("go", words)
        );
}
