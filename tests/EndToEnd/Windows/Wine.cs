namespace GoShim.Tests.Windows;

/// <summary>
/// The native Windows build that .ci/platforms makes, run under Wine.
/// The toolchain's go.exe is a small Go program that reports what it was given.
/// </summary>
public sealed class Wine : IDisposable
{
    private const string FakeGoSource = """
        package main

        import ("fmt"; "os"; "syscall"; "time"; "unsafe")

        func main() {
            if os.Getenv("IN_HEX") != "" {
                for _, word := range os.Args[1:] { fmt.Printf("<%x>", word) }
                fmt.Println()
                return
            }
            switch os.Args[1] {
            case "version":
                fmt.Println("go version go1.22.12 windows/amd64")
            case "wait":
                for beat := 0; ; beat++ {
                    os.WriteFile("beat", []byte(fmt.Sprint(os.Getpid())), 0o644)
                    if _, err := os.Stat("stop"); err == nil { return }
                    time.Sleep(20 * time.Millisecond)
                }
            default:
                line := syscall.UTF16ToString((*[1 << 15]uint16)(unsafe.Pointer(syscall.GetCommandLine()))[:])
                fmt.Printf("%s\n%q GOTOOLCHAIN=%s GOROOT=%s\n", line, os.Args[1:], os.Getenv("GOTOOLCHAIN"), os.Getenv("GOROOT"))
                os.Exit(len(os.Args) - 1)
            }
        }
        """;

    private readonly Sandbox box = new();
    private readonly Lazy<bool> prepared;

    public Wine() => prepared = new(Prepare);

    public string Prefix => prepared.Value ? box.PathOf("prefix") : null;
    public static string Program => Checkout.PathOf("artifacts/windows/goshim.exe");
    public byte[] Go => prepared.Value ? File.ReadAllBytes(box.PathOf("go.exe")) : null;

    /// <summary>
    /// Gives a sandbox a `wine` that runs without address randomization. With it, the heap now and then lands on an
    /// address that Windows reserves, and the process exits with 1 before it starts.
    /// </summary>
    public static void LendTo(Sandbox sandbox) =>
        sandbox.WriteProgram($"{sandbox.Bin}/wine", $"exec setarch --addr-no-randomize {Needs.Program("wine")} \"$@\"");

    public void Dispose()
    {
        if (prepared.IsValueCreated)
            box.Run("wineserver -k; wineserver -w");
        box.Dispose();
    }

    private bool Prepare()
    {
        var testbed = box.UseTestbed();
        LendTo(box);
        Needs.Require(File.Exists(Program), "the file that `.ci/platforms windows` builds");
        box.Write("main.go", FakeGoSource);
        (box.Env["WINEPREFIX"], box.Env["WINEDEBUG"]) = (box.PathOf("prefix"), "-all");
        // Go 1.22's programs do not start under Wine 8.
        box.Run($"GOOS=windows GOARCH=amd64 {testbed.GoRoot("go1.19.8")}/bin/go build -o go.exe main.go").Ok();
        // Wine's services must not inherit a test's pipes. Nothing is to be fetched for the new prefix.
        box.Run(
                "(mkdir prefix && wineserver -p600 && WINEDLLOVERRIDES='mscoree=;mshtml=' wine wineboot --init && wine winecfg -v win10) >wine.log 2>&1 </dev/null"
            )
            .Ok();
        return true;
    }
}
