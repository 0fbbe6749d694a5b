using System.Diagnostics;
using GoShim.Tests;

[assembly: AssemblyFixture(typeof(NativeBinary))]

namespace GoShim.Tests;

/// <summary>
/// Publishes goshim before the first test runs, however the tests were started, so that none of them sees a stale
/// binary. That takes a few seconds when no source has changed.
/// </summary>
public sealed class NativeBinary
{
    private const string Folder = "artifacts/native";

    public NativeBinary()
    {
        string[] arguments =
        [
            "publish",
            "src/Shim",
            "--configuration=Release",
            $"--output={Folder}",
            "-p:RunAnalyzers=false",
            "--verbosity=quiet",
            "-nodeReuse:false",
        ];
        var publish = new ProcessStartInfo(DotNet, arguments) { WorkingDirectory = Checkout.Root };
        Running.Start($"dotnet {string.Join(' ', arguments)}", publish).Wait().Ok();
    }

    public static string Path { get; } =
        Checkout.PathOf($"{Folder}/{(OperatingSystem.IsWindows() ? "goshim.exe" : "goshim")}");

    /// <summary>The `dotnet` that started the tests, which an IDE may not have put on PATH.</summary>
    public static string DotNet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
}
