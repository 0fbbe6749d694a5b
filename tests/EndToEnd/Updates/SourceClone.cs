namespace GoShim.Tests.Updates;

/// <summary>A git clone of the checkout's files as they are now, for the tests that build goshim again.</summary>
public static class SourceClone
{
    /// <summary>The variables by which this machine reaches its NuGet packages.</summary>
    private static readonly string[] MachineVariables = ["HOME", "HTTPS_PROXY", "SSL_CERT_FILE", "SSL_CERT_DIR"];

    public static void SkipUnlessWanted() =>
        Assert.SkipUnless(
            Needs.IsStrict,
            "builds goshim again, which takes minutes; set GOSHIM_TEST_STRICT=1, as CI does"
        );

    /// <summary>Makes the clone, in a folder with a space in its name, and lets the sandbox run the .NET SDK.</summary>
    /// <returns>The clone's folder.</returns>
    public static string Make(Sandbox sandbox)
    {
        SkipUnlessWanted();
        Needs.Program("git");
        var script = $"""
            set -e
            mkdir {sandbox.Root}/repository
            cd {sandbox.Root}/repository
            tar c -C {Sandbox.Quote(Checkout.Root)} --exclude=./artifacts --exclude=./.git . | tar x --no-same-owner
            git init -q
            git add -A
            git -c user.name=test -c user.email=test@localhost commit -qm all
            git clone -q . '../a clone'
            """;
        sandbox.Run(script).Ok();
        LendSdk(sandbox);
        return $"{sandbox.Root}/a clone";
    }

    /// <summary>
    /// Makes the sandbox's builds do without the optimizer, which halves their time, and without the FastLaunch
    /// folder. MSBuild reads a variable as a property.
    /// </summary>
    public static void BuildQuickly(Sandbox sandbox)
    {
        sandbox.Env["Optimize"] = "false";
        sandbox.Env["FastLaunch"] = "false";
    }

    private static void LendSdk(Sandbox sandbox)
    {
        var sdkVariables = Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => name.Split('_')[0] is "DOTNET" or "NUGET");
        foreach (var name in sdkVariables)
            sandbox.Env[name] = Environment.GetEnvironmentVariable(name);
        // scripts/lint.sh runs the analyzers, which take longer than the compiler.
        sandbox.Env["RunAnalyzers"] = "false";

        var restoreVariables = MachineVariables.Select(name =>
            Environment.GetEnvironmentVariable(name) is { } value
                ? $"export {name}={Sandbox.Quote(value)}\n"
                : $"unset {name}\n"
        );
        var start = $"exec {Sandbox.Quote(Needs.Program("dotnet"))} \"$@\"";
        sandbox.WriteProgram($"{sandbox.Bin}/dotnet", string.Concat(restoreVariables) + start);
    }
}
