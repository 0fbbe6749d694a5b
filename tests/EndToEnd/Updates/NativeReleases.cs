using GoShim.Core.OwnReleases;
using GoShim.Tests.Updates;

[assembly: AssemblyFixture(typeof(NativeReleases))]

namespace GoShim.Tests.Updates;

/// <summary>
/// Two releases of goshim, made by the release workflow's own commands in a git clone, with a throw-away key. They take a
/// native build, so they are made once, when a test first asks, and every test shares them. The second is the first's
/// program with another version written into it. That program is built without the FastLaunch folder, which shows that
/// goshim is complete without it.
/// </summary>
public sealed class NativeReleases : IDisposable
{
    public const string First = "7.1.0";
    public const string Second = "7.2.0";
    public const string Url = "https://github.com/o/app/releases";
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

    /// <summary>What the workflow's build job left in dist/, before any package or signature was made.</summary>
    public string BuildOutput(string version) => $"{Releases.Box.Root}/built/{version}";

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

    private static Built Build()
    {
        var box = new Sandbox();
        box.Folder = SourceClone.Make(box);
        box.Env["URL"] = Url;
        box.Env["KEYS"] = box.Run($"goshim release keygen --key {box.Root}/key").Line;
        box.Env["GOSHIM_SIGNING_KEY"] = box.Read($"{box.Root}/key");
        box.Env["GOSHIM_RELEASE_LINKER"] = "system";

        var site = $"{box.Root}/site/o/app/releases";
        box.Run($"mkdir -p {box.Root}/built {site}/download {site}/latest").Ok();
        box.Env["VERSION"] = $"v{First}";
        SourceClone.BuildQuickly(box);
        box.Run(ReleaseWorkflow.Command("binary")).Ok();
        box.Run($"cp -R dist {box.Root}/built/{Second} && mv dist {box.Root}/built/{First}").Ok();
        var program = $"{box.Root}/built/{Second}/{OwnBuild.AssetName}";
        box.Write($"{box.Root}/second", UpdateSandbox.WithVersion(File.ReadAllBytes(program), First, Second));
        box.Run($"cp {box.Root}/second {program}").Ok();

        foreach (var version in new[] { First, Second })
        {
            box.Env["GITHUB_REF_NAME"] = $"v{version}";
            box.Run($"cp -R {box.Root}/built/{version} dist").Ok();
            box.Run(ReleaseWorkflow.Command("finish")).Ok();
            box.Run($"mv dist {site}/download/v{version}").Ok();
        }
        box.Run($"ln -s ../download/v{Second} {site}/latest/download").Ok();
        return new(box, new WebServer(request => Reply.OfFile($"{box.Root}/site{request.Path}"), "github.com"));
    }

    private sealed record Built(Sandbox Box, WebServer Server);
}
