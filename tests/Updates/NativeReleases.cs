namespace GoShim.Tests.Updates;

/// <summary>
/// Two real releases, made by scripts/build-release.sh in a git clone with a throw-away key, and served on loopback.
/// The first is built without the FastLaunch folder, which shows that goshim is complete without it.
/// </summary>
public sealed class NativeReleases : IDisposable
{
    public const string First = "7.1.0",
        Second = "7.2.0";
    private readonly Sandbox box = new();
    private readonly Lazy<string> built;

    public NativeReleases()
    {
        Server = WebServer.OfFolder(box.Work);
        built = new(Build);
    }

    public WebServer Server { get; }

    public string PublicKey { get; private set; }

    /// <summary>Has download/vX.Y.Z for each, and latest/download.</summary>
    public string Folder => WhereThereIsTime(() => built.Value);

    /// <summary>A clone of a repository that holds the checkout's files as they are now.</summary>
    public string Clone => field ??= WhereThereIsTime(MakeClone);

    private static string WhereThereIsTime(Func<string> make)
    {
        var isWanted = Environment.GetEnvironmentVariable("GOSHIM_TEST_STRICT") is not null;
        Assert.SkipUnless(isWanted, "builds goshim again, which takes minutes; set GOSHIM_TEST_STRICT=1, as CI does");
        return make();
    }

    /// <summary>Lets a sandbox run the .NET SDK with this machine's packages and their source.</summary>
    public static void AllowBuilding(Sandbox sandbox)
    {
        var user = Environment.GetEnvironmentVariable("HOME");
        foreach (
            var name in Environment
                .GetEnvironmentVariables()
                .Keys.Cast<string>()
                .Where(name => name.Split('_')[0] is "DOTNET" or "NUGET" or "SSL")
        )
            sandbox.Env[name] = Environment.GetEnvironmentVariable(name);
        sandbox.WriteProgram(
            $"{sandbox.Bin}/dotnet",
            $"HOME={Sandbox.Quote(user)} HTTPS_PROXY={Sandbox.Quote(Environment.GetEnvironmentVariable("HTTPS_PROXY") ?? "")} exec {Needs.Program("dotnet")} \"$@\""
        );
    }

    public void Dispose()
    {
        Server.Dispose();
        box.Dispose();
    }

    private string MakeClone()
    {
        Needs.Program("git");
        box.Run(
                $"""
                mkdir {box.Root}/repository && cd {box.Root}/repository && tar c -C {Sandbox.Quote(
                    Needs.Checkout
                )} --exclude=./artifacts --exclude=./.git . | tar x &&
                git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm all && git clone -q . '../a clone'
                """
            )
            .Ok();
        return $"{box.Root}/a clone";
    }

    private string Build()
    {
        AllowBuilding(box);
        PublicKey = box.Run($"goshim release keygen --key {box.Root}/key").Line;
        box.Env["GOSHIM_SIGNING_KEY"] = box.Read($"{box.Root}/key");
        box.Env["GOSHIM_RELEASE_LINKER"] = "system";
        foreach (var (version, more) in new[] { (First, "-p:FastLaunch=false"), (Second, "") })
            box.Run(
                    $"'{Clone}/scripts/build-release.sh' all {version} {Server.Url} {PublicKey} download/v{version} {more}"
                )
                .Ok();
        box.Run($"mkdir latest && ln -s ../download/v{Second} latest/download").Ok();
        return box.Work;
    }
}
