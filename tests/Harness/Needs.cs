namespace GoShim.Tests.Harness;

/// <summary>
/// What a test needs from the machine. Without it the test is skipped, with a reason that names what is missing.
/// Where GOSHIM_TEST_STRICT is set, as in CI, the test fails instead.
/// </summary>
public static class Needs
{
    public static bool IsStrict => Environment.GetEnvironmentVariable("GOSHIM_TEST_STRICT") is not null;

    /// <summary>
    /// A saved answer of go.dev, the checksum database or the vulnerability database. These are other people's files,
    /// so they are kept outside the repository, and even a strict run skips its test where their folder is absent.
    /// </summary>
    public static string Sample(string name)
    {
        var folder = Checkout.PathOf(Environment.GetEnvironmentVariable("GOSHIM_TEST_SAMPLES") ?? "../shared/data");
        Assert.SkipUnless(Directory.Exists(folder), $"needs the sample {name}; see docs/development.md");
        var path = Path.Join(folder, name);
        Require(Path.Exists(path), $"the sample {path}");
        return path;
    }

    public static Testbed Testbed()
    {
        Require(Harness.Testbed.HasToolchains, $"real toolchains; {Harness.Testbed.HowToFetch}");
        return Harness.Testbed.Shared;
    }

    public static string Program(string name)
    {
        var path = Core.Processes.Command.FindOnPath(name, SearchPath).FirstOrDefault();
        Require(path is not null, name);
        return path;
    }

    /// <summary>A file of one of the npm packages that scripts/install-test-tools.sh installs.</summary>
    public static string NpmFile(string name)
    {
        var path = Checkout.PathOf($"artifacts/tools/npm/node_modules/{name}");
        Require(File.Exists(path), $"npm's {name}");
        return path;
    }

    public static void Require(bool present, string what)
    {
        Assert.False(!present && IsStrict, $"this test needs {what}");
        Assert.SkipUnless(present, $"needs {what}");
    }

    /// <summary>PATH, after the folder where scripts/install-test-tools.sh puts what Debian 12 has no package for.</summary>
    private static string SearchPath =>
        Checkout.PathOf("artifacts/tools/bin") + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
}
