using GoShim.Tests.Acceptance;

namespace GoShim.Tests;

/// <summary>
/// Runs each case of the acceptance suite against the native binary. On macOS, Windows and Alpine, where
/// <see cref="Sandbox"/> does not work, these are the tests of the binary.
/// </summary>
[Trait("Runs", "Once")]
public sealed class AcceptanceTests
{
    /// <summary>The case that is left out needs a real download page. `.ci/platforms musl` runs it.</summary>
    public static TheoryData<string> CaseNames =>
        [.. Program.Cases.Select(each => each.Name).Except([nameof(SystemCases.RealGoTestsPackageWithNet)])];

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void Passes(string name)
    {
        string[] arguments = [typeof(Program).Assembly.Location, NativeBinary.Path, "--only", name];
        var result = Running.Start(name, new(NativeBinary.DotNet, arguments)).Wait().Ok();
        Assert.SkipWhen(result.Out.StartsWith("skip", StringComparison.Ordinal), result.Lines[0]);
        result.Prints("1 passed, 0 failed");
    }
}
