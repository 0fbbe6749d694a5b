namespace GoShim.Tests.Harness;

/// <summary>What a test needs from the machine. Without it the test is skipped, or fails where GOSHIM_TEST_STRICT is set, as in CI.</summary>
public static class Needs
{
    public static string Checkout { get; } =
        Core.Host.Paths.Upwards(AppContext.BaseDirectory).First(folder => File.Exists(Path.Join(folder, "GoShim.sln")));

    public static string Binary =>
        Path.Join(Checkout, "artifacts/native/goshim") is var path && File.Exists(path)
            ? path
            : throw new InvalidOperationException("The native binary is not built. Run scripts/test.sh.");

    /// <summary>Real samples from go.dev, the checksum database and the vulnerability database, which are kept outside the repository.</summary>
    public static string Sample(string name)
    {
        var path = Path.GetFullPath(Path.Join(Checkout, "../shared/data", name));
        Require(Path.Exists(path), $"the sample {name}");
        return path;
    }

    public static Testbed Testbed()
    {
        Require(Environment.GetEnvironmentVariable("TESTBED_URL") is not null, "the testbed's real toolchains");
        return new(
            Environment.GetEnvironmentVariable("TESTBED_URL"),
            Environment.GetEnvironmentVariable("TESTBED_SUMDB_KEY"),
            Environment.GetEnvironmentVariable("TESTBED_DIR")
        );
    }

    /// <summary>The testbed as `--current` makes it, with the series that people run today.</summary>
    public static void RequireCurrent(Testbed testbed) =>
        Require(testbed.NewestOfEachSeries.Length >= 7, "the testbed's current toolchains");

    public static string Program(string name)
    {
        var path = Core.Host.Command.FindOnPath(name, Environment.GetEnvironmentVariable("PATH")).FirstOrDefault();
        Require(path is not null, name);
        return path;
    }

    /// <summary>A file of one of the npm packages that .ci/run installs.</summary>
    public static string NpmFile(string name)
    {
        var path = Path.Join(Checkout, "artifacts/npm/node_modules", name);
        Require(File.Exists(path), $"npm's {name}");
        return path;
    }

    public static void Require(bool present, string what)
    {
        Assert.False(
            !present && Environment.GetEnvironmentVariable("GOSHIM_TEST_STRICT") is not null,
            $"this test needs {what}"
        );
        Assert.SkipUnless(present, $"needs {what}");
    }
}
