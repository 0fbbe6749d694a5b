using System.Text.Json.Nodes;

namespace GoShim.Tests.Publishing;

/// <summary>Passes requests on to one repository of the real Gitea, so that a test can watch them and add faults.</summary>
public sealed class GiteaRelay(RealGitea gitea, string repository) : FakeService
{
    public string Repository => repository.Replace(gitea.Url, Server.Url);

    public override List<JsonObject> Releases => [.. gitea.Call(repository, "/releases").AsArray().Cast<JsonObject>()];

    public override IEnumerable<(string, byte[])> Published =>
        Releases
            .Where(release => !(bool)release["draft"])
            .SelectMany(release => release["assets"].AsArray())
            .Select(asset => ((string)asset["name"], Download((string)asset["browser_download_url"])));

    public override void Reset()
    {
        Releases.ForEach(release => gitea.Call(repository, $"/releases/{release["id"]}", "DELETE"));
        base.Reset();
    }

    protected override Reply Answer(WebRequest request)
    {
        using var relayed = new HttpRequestMessage(new(request.Method), gitea.Url + request.Target);
        relayed.Headers.TryAddWithoutValidation("Authorization", request["Authorization"]?.Replace(Token, gitea.Token));
        if (request["Content-Type"] is { } type)
        {
            relayed.Content = new ByteArrayContent(request.Body);
            relayed.Content.Headers.TryAddWithoutValidation("Content-Type", type);
        }
        var reply = gitea.Send(relayed);
        if (reply.Status == 201 && request.Path.EndsWith("/assets", StringComparison.Ordinal))
            Uploads.Add(FormFile(request, "attachment"));
        return reply;
    }

    private byte[] Download(string url) => gitea.Send(new(HttpMethod.Get, url)).Body;
}
