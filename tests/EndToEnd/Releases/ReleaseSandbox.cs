namespace GoShim.Tests.Releases;

/// <summary>A tagged module with one program, and a real toolchain.</summary>
public abstract class ReleaseSandbox : Sandbox
{
    protected const string Commit = "git add -A && git -c user.name=t -c user.email=t@localhost commit -qm change";

    protected const string Program = """
        package main

        import ("fmt"; "os")

        var version, commit, date string

        func main() { fmt.Printf("%s %s %q\n", version, date, os.Args[1:]); os.Exit(len(os.Args) - 1) }
        """;

    protected ReleaseSandbox()
    {
        LendToolchainWithReceipt(UseTestbed(), "go1.22.12");
        Env["GIT_COMMITTER_DATE"] = "2026-01-02T03:04:05+09:00";
        Write("go.mod", "module example.com/app/v2\n\ngo 1.22.12\n");
        Write("main.go", Program);
        Run($"git init -q && {Commit} && git tag v2.1.0-rc.1").Ok();
    }

    protected static string Host => FakeGo.Platform.Replace('-', '/');

    protected void Configure(string table)
    {
        Write("go-toolchain.toml", $"[release]\n{table}\n");
        Run(Commit).Ok();
    }
}
