using GoShim.Core.Calls;
using GoShim.Core.Configuration;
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
        var requirement = RequirementOn(major, "test ./...");
        Assert.False(requirement.IsMetBy(GoVersion.Parse("1.23.12")));
        Assert.True(requirement.IsMetBy(GoVersion.Parse("1.24.0")));
        Assert.StartsWith("add -ldflags=-B=gobuildid", requirement.SilentFailureWarning.Remedy);
    }

    [Fact]
    public void An_earlier_macOS_needs_nothing() => Assert.Null(RequirementOn(15, "build"));

    [Theory]
    [InlineData("vet", "")]
    [InlineData("test -ldflags=-linkmode=external", "")]
    [InlineData("test -ldflags=-B=gobuildid", "")]
    [InlineData("build", "GOFLAGS=-ldflags=-B=gobuildid")]
    [InlineData("build", "CGO_ENABLED=0")]
    [InlineData("build", "GOOS=linux")]
    public void A_call_whose_programs_dyld_accepts_is_not_warned(string call, string setting) =>
        Assert.Null(RequirementOn(26, call, setting).SilentFailureWarning);

    private static MinimumGoRequirement RequirementOn(int major, string call, string setting = "")
    {
        Dictionary<string, string> variables = new() { ["GOENV"] = "off" };
        if (setting.Split('=', 2) is [var name, var value])
            variables[name] = value;
        var go = new GoEnvironment(new TrackedEnvironment { Variables = variables });
        return MacOSRule.RequirementOn(new(major, 0), go, GoArguments.Parse("go", call.Split(' ')));
    }
}
