using GoShim.Core.OwnReleases;
using GoShim.Tests.Updates;

[assembly: AssemblyFixture(typeof(NativeReleases))]

namespace GoShim.Tests.Updates;

/// <summary>
/// Two releases of goshim, made by the release workflow's own commands in a git clone, with a throw-away key. They take a
/// native build, so one program is built, when a test first asks, and each release is that program with its own version
/// and URL written into it. That program is built without the FastLaunch folder, which shows that
/// goshim is complete without it.
/// </summary>
public sealed class NativeReleases : IDisposable
{
    public const string First = "7.1.0";
    public const string Second = "7.2.0";
    public const string Url = "https://github.com/o/app/releases";
    private const string BuiltUrl = "https://a-name-with-room-for-any-other.example.org/o/app/releases";
    private readonly Lazy<Built> built = new(Build);

    public string PublicKey => Releases.Box.Env["KEYS"];
    public string PrivateKey => Releases.Box.Env["GOSHIM_SIGNING_KEY"];

    /// <summary>Has download/vX.Y.Z for each release, and latest/download.</summary>
    public string Folder => $"{Releases.Box.Root}/site/o/app/releases";

    private Built Releases
    {
        get
        {
            SourceClone.SkipUnlessWanted();
            return built.Value;
        }
    }

    /// <summary>Fills dist/ as the workflow's build job would for this version and URL.</summary>
    public void CopyBuildOutput(Sandbox sandbox, string version, string url) =>
        CopyBuildOutput($"{Releases.Box.Root}/built", sandbox, version, url);

    /// <summary>Makes the sandbox's proxy lead from <see cref="Url"/> to these releases, on loopback.</summary>
    public void ServeTo(Sandbox sandbox)
    {
        var server = Releases.Server;
        sandbox.Site.Fault = (request, reply) =>
            request.Method == "CONNECT" ? new(200) { TunnelTo = server.Port } : reply;
        var certificate = sandbox.Write($"{sandbox.Root}/ca.pem", server.CertificatePem);
        sandbox.Env["SSL_CERT_FILE"] = certificate;
        sandbox.Env["CURL_CA_BUNDLE"] = certificate;
        sandbox.Env["WGETRC"] = sandbox.Write(
            $"{sandbox.Root}/wgetrc",
            $"ca_certificate = {certificate}\nhttps_proxy = {sandbox.Site.Url}\n"
        );
    }

    public void Dispose()
    {
        if (!built.IsValueCreated)
            return;
        built.Value.Server.Dispose();
        built.Value.Box.Dispose();
    }

    private static void CopyBuildOutput(string built, Sandbox sandbox, string version, string url)
    {
        var program = File.ReadAllBytes($"{built}/{OwnBuild.AssetName}");
        UpdateSandbox.WithConstant(program, First, version);
        UpdateSandbox.WithConstant(program, BuiltUrl, url);
        var changed = sandbox.Write($"{sandbox.Root}/program", program);
        sandbox.Run($"mkdir -p dist && cp {built}/* dist && cp {changed} dist/{OwnBuild.AssetName}").Ok();
    }

    private static Built Build()
    {
        var box = new Sandbox();
        box.Folder = SourceClone.Make(box);
        box.Env["URL"] = BuiltUrl;
        box.Env["KEYS"] = box.Run($"goshim release keygen --key {box.Root}/key").Line;
        box.Env["GOSHIM_SIGNING_KEY"] = box.Read($"{box.Root}/key");
        box.Env["GOSHIM_RELEASE_LINKER"] = "system";

        var site = $"{box.Root}/site/o/app/releases";
        box.Run($"mkdir -p {site}/download {site}/latest").Ok();
        box.Env["VERSION"] = $"v{First}";
        SourceClone.BuildQuickly(box);
        box.Run(ReleaseWorkflow.Command("binary")).Ok();
        box.Run($"mv dist {box.Root}/built").Ok();

        box.Env["URL"] = Url;
        foreach (var version in new[] { First, Second })
        {
            box.Env["GITHUB_REF_NAME"] = $"v{version}";
            CopyBuildOutput($"{box.Root}/built", box, version, Url);
            box.Run(ReleaseWorkflow.Command("finish")).Ok();
            box.Run($"mv dist {site}/download/v{version}").Ok();
        }
        box.Run($"ln -s ../download/v{Second} {site}/latest/download").Ok();
        return new(box, new WebServer(request => Reply.OfFile($"{box.Root}/site{request.Path}"), "github.com"));
    }

    private sealed record Built(Sandbox Box, WebServer Server);
}
