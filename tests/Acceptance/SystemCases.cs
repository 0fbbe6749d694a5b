using System.Text.Json.Nodes;

namespace GoShim.Tests.Acceptance;

/// <summary>What only the real system can judge: its loader, its file system, its signals, and a real Go on it.</summary>
public static class SystemCases
{
    private const int Terminate = 15;
    private const string Trace = "planted-library-ran";

    private const string Libraries =
        "libc libc.so libc.so.6 libc.dylib liblibc.dylib libSystem.dylib libSystem.B.dylib libSystem.Native.dylib "
        + "libm.so.6 librt.so.1 libssl.so.3 libssl.so.1.1 libcrypto.so.3 libgssapi_krb5.so.2 libproc.dylib "
        + "libsodium libsodium.so libsodium.dylib libsodium.dll vcruntime140.dll ucrtbase.dll bcrypt.dll crypt32.dll "
        + "ncrypt.dll secur32.dll sspicli.dll winhttp.dll ws2_32.dll iphlpapi.dll user32.dll version.dll cryptbase.dll";

    private static readonly string[] Compilers = ["cc", "gcc", "clang"];

    public static void PlantedLibraries(Machine machine)
    {
        var library = File.ReadAllBytes(machine.Subject.Library ?? CompilePlantedLibrary(machine));
        foreach (var name in Libraries.Split(' '))
            machine.Write($"project/{name}", library);
        var trace = Path.Join(machine.Project, Trace);

        // These download, hash, sign and start a child, and so load all that goshim ever does.
        machine.Go("version").Ok();
        machine.Go("version").Silent();
        machine.Goshim("run", "1.22,1.22.12", "--", "go", "version").Ok();
        machine.Goshim("release", "keygen", "--key", Path.Join(machine.Root, "key")).Ok();
        Assert.True(!File.Exists(trace), "expected no library of the project's to be loaded");
        if (!OperatingSystem.IsLinux())
            return;

        // The trap does go off when the loader is sent there.
        machine.Variables["LD_LIBRARY_PATH"] = Path.GetDirectoryName(machine.Write("trap/libssl.so.3", library));
        machine.Goshim("verify");
        Assert.True(File.Exists(trace), "expected the planted library to leave its trace when it is loaded");
    }

    /// <summary>On Linux the second launch is repeated before the runtime starts, which this setting would stop.</summary>
    public static void EarlyPath(Machine machine)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux has one");
        Assert.SkipWhen(
            machine.Subject.Through is not null || Environment.GetEnvironmentVariable("QEMU_LD_PREFIX") is not null,
            "it is not started directly"
        );
        machine.Go("version").Ok();
        machine.Go("version").Silent();
        machine.Variables["DOTNET_GCHeapHardLimit"] = "1000";
        machine.Go("version").Silent().PrintsOnly(Machine.VersionLine);
        Assert.True(machine.Goshim("--version").Out == "", "expected that setting to stop the runtime");
    }

    public static void Sharing(Machine machine)
    {
        machine.Go($"+{Machine.OlderRelease}", "version").Ok();
        machine.Go($"+{Machine.Release}", "version").Ok();
        var root = (string)
            JsonNode.Parse(machine.Goshim("install", Machine.OlderRelease, "--json").Ok().Out)[0]["path"];
        var bothHave = Path.Join(root, "src", "fmt", "print.go");
        File.AppendAllText(bothHave, "// edited\n");
        machine.Goshim("verify", Machine.Release).Ok();

        machine.Goshim("verify", "--repair").Ok().Says("saved src/fmt/print.go in");
        Assert.DoesNotContain("edited", File.ReadAllText(bothHave));
        machine.Goshim("uninstall", Machine.OlderRelease).Ok();
        machine.Goshim("verify").Ok();
    }

    public static void CtrlCInTask(Machine machine)
    {
        var call = StartTask(machine, "go wait");
        CtrlC.Press(call);
        // The task's command gets the Ctrl-C, and is waited for.
        call.Wait().Exits(CtrlC.Code).Prints("interrupted");
    }

    public static void TerminatedTask(Machine machine)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM");
        StartTask(machine, "go nest").Signal(Terminate);
        Running.Until(() => File.Exists(Path.Join(machine.Project, "ended")), "the grandchild to end");
    }

    /// <summary>macOS 26 stops such a test if a linker from before Go 1.24 made it.</summary>
    public static void RealGoTestsPackageWithNet(Machine machine)
    {
        Assert.SkipWhen(machine.Subject.RealOrigin is null, "no --real-origin");
        machine.Variables["GOSHIM_ORIGIN"] = machine.Subject.RealOrigin;
        machine.Variables["GOCACHE"] = machine.Subject.BuildCache ?? Path.Join(machine.Root, "cache");
        machine.Variables["GOFLAGS"] = "-trimpath";
        machine.Variables["GOPROXY"] = "off";
        machine.Variables.Remove("HTTPS_PROXY");
        machine.Write(
            "project/m_test.go",
            """
            package m

            import ("net"; "testing")

            func TestListen(t *testing.T) {
                if _, err := net.Listen("tcp", "127.0.0.1:0"); err != nil { t.Fatal(err) }
            }
            """
        );
        machine.Go("test", "-vet=off").Ok().Prints("PASS");
    }

    /// <summary>Compiles planted.c for this machine, and gives the library's path.</summary>
    private static string CompilePlantedLibrary(Machine machine)
    {
        var searchPath = Environment.GetEnvironmentVariable("PATH");
        var compiler = Compilers
            .SelectMany(name => Core.Processes.Command.FindOnPath(name, searchPath))
            .FirstOrDefault();
        Assert.SkipWhen(compiler is null, "there is no C compiler");

        var library = Path.Join(machine.Root, "planted.so");
        string[] arguments = ["-shared", "-fPIC", "-o", library, Checkout.PathOf("tests/Acceptance/planted.c")];
        Running.Start(compiler, new(compiler, arguments)).Wait().Ok();
        return library;
    }

    private static Running StartTask(Machine machine, string command)
    {
        machine.Write("project/go-toolchain.toml", $"[tasks]\nit = '{command}'\n");
        var call = machine.StartGoshim("task", "it");
        Running.Until(() => File.Exists(Path.Join(machine.Project, "waiting")), "the task to start");
        return call;
    }
}
