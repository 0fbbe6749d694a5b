using System.Text.Json.Nodes;
using static GoShim.Acceptance.Started;

namespace GoShim.Acceptance;

/// <summary>What only the real system can judge: its loader, its file system, its signals, and a real Go on it.</summary>
public static class SystemCases
{
    private const string Trace = "planted-library-ran";

    private const string Libraries =
        "libc libc.so libc.so.6 libc.dylib liblibc.dylib libSystem.dylib libSystem.B.dylib libSystem.Native.dylib "
        + "libm.so.6 librt.so.1 libssl.so.3 libssl.so.1.1 libcrypto.so.3 libgssapi_krb5.so.2 libproc.dylib "
        + "libsodium libsodium.so libsodium.dylib libsodium.dll vcruntime140.dll ucrtbase.dll bcrypt.dll crypt32.dll "
        + "ncrypt.dll secur32.dll sspicli.dll winhttp.dll ws2_32.dll iphlpapi.dll user32.dll version.dll cryptbase.dll";

    public static void PlantedLibraries(Machine machine)
    {
        var library = File.ReadAllBytes(
            machine.Subject.Library ?? throw new SkippedException("there is no C compiler")
        );
        foreach (var name in Libraries.Split(' '))
            machine.Write($"project/{name}", library);
        var trace = Path.Join(machine.Project, Trace);

        // These download, hash, sign and start a child, and so load all that goshim ever does.
        machine.Go("version").Succeeds();
        machine.Go("version").IsSilent();
        machine.Goshim("run", "1.22,1.22.12", "--", "go", "version").Succeeds();
        machine.Goshim("release", "keygen", "--key", Path.Join(machine.Root, "key")).Succeeds();
        Expect(!File.Exists(trace), "no library of the project's to be loaded");
        if (!OperatingSystem.IsLinux())
            return;

        // The trap does go off when the loader is sent there.
        machine.Variables["LD_LIBRARY_PATH"] = Path.GetDirectoryName(machine.Write("trap/libssl.so.3", library));
        _ = machine.Goshim("verify").Output;
        Expect(File.Exists(trace), "the planted library to leave its trace when it is loaded");
    }

    /// <summary>On Linux the second launch is repeated before the runtime starts, which this setting would stop.</summary>
    public static void EarlyPath(Machine machine)
    {
        if (!OperatingSystem.IsLinux())
            throw new SkippedException("only Linux has one");
        if (machine.Subject.Through is not null || Environment.GetEnvironmentVariable("QEMU_LD_PREFIX") is not null)
            throw new SkippedException("it is not started directly");
        machine.Go("version").Succeeds();
        machine.Go("version").IsSilent();
        machine.Variables["DOTNET_GCHeapHardLimit"] = "1000";
        machine.Go("version").IsSilent().Prints("[version]\n");
        Expect(machine.Goshim("--version").Output == "", "that setting to stop the runtime");
    }

    public static void Sharing(Machine machine)
    {
        machine.Go($"+{FakeGo.OlderName}", "version").Succeeds();
        machine.Go($"+{FakeGo.Name}", "version").Succeeds();
        var listed = JsonNode.Parse(machine.Goshim("list", "--json").Succeeds().Output)[0];
        Expect((long)listed["size"] - (long)listed["frees"] >= 1 << 20, "the file that both have to be stored once");

        machine.Goshim("uninstall", FakeGo.OlderName).Succeeds();
        machine.Goshim("verify").Succeeds();
    }

    public static void CtrlCInTask(Machine machine)
    {
        var call = StartTask(machine, "go wait");
        CtrlC.Press(call);
        call.Exits(CtrlC.Code);
        Expect(call.Output.Contains("interrupted"), "the task's command to get the Ctrl-C, and to be waited for");
    }

    public static void TerminatedTask(Machine machine)
    {
        if (OperatingSystem.IsWindows())
            throw new SkippedException("Windows has no SIGTERM");
        CtrlC.Terminate(StartTask(machine, "go nest"));
        WaitUntil(() => File.Exists(Path.Join(machine.Project, "ended")), "the grandchild to end");
    }

    /// <summary>macOS 26 stops such a test if a linker from before Go 1.24 made it.</summary>
    public static void RealGoTestsPackageWithNet(Machine machine)
    {
        machine.Variables["GOSHIM_ORIGIN"] = machine.Subject.RealOrigin
            ?? throw new SkippedException("no --real-origin");
        machine.Variables["GOCACHE"] = Path.Join(machine.Root, "cache");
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
        Expect(machine.Go("test", "-vet=off").Succeeds().Output.Contains("PASS"), "the test to pass");
    }

    private static Started StartTask(Machine machine, string command)
    {
        machine.Write("project/go-toolchain.toml", $"[tasks]\nit = '{command}'\n");
        var call = machine.Goshim("task", "it");
        WaitUntil(() => File.Exists(Path.Join(machine.Project, "waiting")), "the task to start");
        return call;
    }
}
