using System.Net;
using System.Net.Sockets;

namespace GoShim.Tests.Publishing;

/// <summary>A repository called app, and a signed release of it in dist. Its programs are scripts, so no Go is needed.</summary>
public abstract class PublishSandbox : Sandbox
{
    protected const string Publish = "goshim release publish";

    protected PublishSandbox()
    {
        Needs.Program("git");
        Write($"{User}/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
        Write(".gitignore", "dist\n");
        Write("go-toolchain.toml", "[release]\nname = 'app'\n");
        Run(
                $"git init -q && git add . && git commit -qm 'feat: say \"#{{hi}}\" $(twice)' && goshim release keygen --key {Root}/key"
            )
            .Ok();
    }

    protected string Head => Run("git rev-parse HEAD").Line;

    protected string[] DistNames => [.. Names(PathOf("dist")).Where(name => name[0] != '.')];

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    protected void Configure(string tables) => Write("go-toolchain.toml", $"[release]\nname = 'app'\n{tables}\n");

    /// <param name="options">For `release package`; null for the bare programs alone.</param>
    protected void Make(string version, string options = null, string saying = "hello")
    {
        Run("rm -rf dist").Ok();
        foreach (var platform in new[] { FakeGo.Platform, "windows-amd64.exe" })
            Write($"dist/app-{platform}", $"#!/bin/sh\necho {saying} {version}\n");
        var package = options is null
            ? "true"
            : $"goshim release package dist --name app --version {version} {options}";
        Run($"{package} && goshim release sign dist --version {version} --key {Root}/key").Ok();
    }

    /// <summary>Makes the service, and has the project name it.</summary>
    protected FakeService Use(string kind)
    {
        FakeService service = kind switch
        {
            "gitlab" => new FakeGitLab(),
            "http" => new FakeStore(),
            _ => new FakeGitHub(),
        };
        Env[$"{kind.ToUpperInvariant()}_TOKEN"] = FakeService.Token;
        if (kind == "github")
        {
            // Its real host names lead through the sandbox's proxy, which joins them to the fake service.
            Site.Fault = (request, reply) =>
                request.Method == "CONNECT" ? new(200) { TunnelTo = service.Server.Port } : reply;
            Env["SSL_CERT_FILE"] = Write($"{Root}/ca.pem", service.Server.CertificatePem);
            Run("git remote add origin git@github.com:o/app.git").Ok();
            return service;
        }
        Env[$"{kind.ToUpperInvariant()}_HOST"] = service.Server.Url;
        var keys =
            kind == "http"
                ? $"url = '{service.Server.Url}/${{version}}/${{file}}'\ntoken-env = 'HTTP_TOKEN'"
                : $"repository = '{service.Server.Url}/o/app'";
        Configure($"[release.publish.{kind}]\n{keys}");
        return service;
    }

    /// <summary>Pushes HEAD, tagged as the version, to the real Gitea, and has the project name a relay to it.</summary>
    protected GiteaRelay Use(RealGitea gitea, string version)
    {
        var repository = gitea.NewRepository();
        gitea.LogIn(this);
        Run($"git push -q {repository} HEAD HEAD:refs/tags/v{version}").Ok();
        var relay = new GiteaRelay(gitea, repository);
        Env["GITEA_TOKEN"] = FakeService.Token;
        Env["GITEA_HOST"] = relay.Server.Url;
        Configure($"[release.publish.gitea]\nrepository = '{relay.Repository}'");
        return relay;
    }

    protected void AssertPublished(FakeService service, Func<string, bool> isWanted = null) =>
        Assert.Equal(
            DistNames
                .Where(isWanted ?? (_ => true))
                .Select(name => (name, FakeGo.Sha256(File.ReadAllBytes(PathOf($"dist/{name}"))))),
            service
                .Published.OrderBy(file => file.Name, StringComparer.Ordinal)
                .Select(file => (file.Name, FakeGo.Sha256(file.Bytes)))
        );
}
