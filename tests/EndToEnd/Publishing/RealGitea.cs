using System.Diagnostics;
using System.Text.Json.Nodes;
using GoShim.Tests.Publishing;

[assembly: AssemblyFixture(typeof(RealGitea))]

namespace GoShim.Tests.Publishing;

/// <summary>A real Gitea on loopback, with one user. It starts when a test first asks for it, and all tests share it.</summary>
public sealed class RealGitea : IDisposable
{
    public const string Owner = "o";
    private readonly Lazy<Started> started = new(Start);
    private int repositories;

    public string Url => Server.Url;
    public string Token => Server.Token;

    private Started Server
    {
        get
        {
            Needs.Program("gitea");
            return started.Value;
        }
    }

    /// <summary>The address of a repository that no other test uses. Its first push makes it.</summary>
    public string NewRepository() => $"{Url}/{Owner}/app{Interlocked.Increment(ref repositories)}";

    /// <summary>Lets the sandbox's git push to this server, and its goshim publish there.</summary>
    public void LogIn(Sandbox sandbox)
    {
        sandbox.Write($"{sandbox.User}/.netrc", $"machine 127.0.0.1 login {Owner} password {Token}\n");
        sandbox.Env["GITEA_TOKEN"] = Token;
    }

    /// <param name="path">Below the repository's API, as in /releases.</param>
    public JsonNode Call(string repository, string path, string method = "GET")
    {
        var address = repository.Replace(Url, $"{Url}/api/v1/repos") + path;
        var answer = Send(new(new(method), address) { Headers = { { "Authorization", $"token {Token}" } } });
        Assert.InRange(answer.Status, 200, 299);
        return answer.Body.Length == 0 ? null : JsonNode.Parse(answer.Body);
    }

    public Reply Send(HttpRequestMessage request)
    {
        using var response = Server.Client.Send(request);
        using var body = new MemoryStream();
        response.Content.ReadAsStream().CopyTo(body);
        return new((int)response.StatusCode, body.ToArray());
    }

    public void Dispose()
    {
        if (!started.IsValueCreated)
            return;
        started.Value.Process.Signal(Core.Files.Libc.Kill);
        started.Value.Client.Dispose();
        Core.Files.FileMoves.TryDelete(started.Value.Folder);
    }

    private static Started Start()
    {
        var folder = Directory.CreateTempSubdirectory("goshim-gitea-").FullName;
        var url = $"http://127.0.0.1:{PublishSandbox.FreePort()}";
        // Gitea refuses to run as root, and another user may not be able to reach the checkout.
        var user = Environment.IsPrivilegedProcess ? "nobody" : Environment.UserName;
        var asUser = Environment.IsPrivilegedProcess ? "setpriv --reuid nobody --regid nogroup --clear-groups" : "";
        File.WriteAllText($"{folder}/app.ini", Settings(folder, url, user));
        File.Copy(Needs.Program("gitea"), $"{folder}/copy");
        Running Shell(string script) =>
            Running.Start(script, new ProcessStartInfo("/bin/sh", ["-ec", script]) { WorkingDirectory = folder });
        // By a child: a file that this process held open for writing while another test forked would be "busy".
        Shell($"cp copy gitea && rm copy && chown -R {user} .").Wait().Ok();

        var gitea =
            $"{asUser} env -i USER={user} HOME={folder} PATH=/usr/bin:/bin {folder}/gitea --config {folder}/app.ini";
        Shell($"{gitea} migrate").Wait().Ok();
        var account = $"--username {Owner} --password secret-enough --email o@example.org --must-change-password=false";
        Shell($"{gitea} admin user create {account}").Wait().Ok();
        var token = Shell($"{gitea} admin user generate-access-token --username {Owner} --scopes all --raw")
            .Wait()
            .Line;
        var process = Shell($"exec {gitea} web");
        Running.Until(() => process.HasExited || Shell($"curl -fs {url}/api/healthz").Wait().ExitCode == 0, "Gitea");
        Assert.False(process.HasExited, process.ErrSoFar);
        return new(folder, url, token, process, new(new SocketsHttpHandler { UseProxy = false }));
    }

    /// <summary>With these, Gitea opens no socket but its own.</summary>
    private static string Settings(string folder, string url, string user) =>
        $"""
            WORK_PATH = {folder}
            RUN_USER = {user}
            [server]
            HTTP_ADDR = 127.0.0.1
            HTTP_PORT = {new Uri(url).Port}
            ROOT_URL = {url}/
            LOCAL_ROOT_URL = {url}/
            DISABLE_SSH = true
            OFFLINE_MODE = true
            [database]
            DB_TYPE = sqlite3
            PATH = {folder}/gitea.db
            SQLITE_JOURNAL_MODE = WAL
            [security]
            INSTALL_LOCK = true
            [repository]
            ENABLE_PUSH_CREATE_USER = true
            DEFAULT_PUSH_CREATE_PRIVATE = false
            [cron.update_checker]
            ENABLED = false
            [log]
            LEVEL = error
            """;

    private sealed record Started(string Folder, string Url, string Token, Running Process, HttpClient Client);
}
