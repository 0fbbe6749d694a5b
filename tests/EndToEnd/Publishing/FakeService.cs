using System.Text.Json.Nodes;
using System.Web;

namespace GoShim.Tests.Publishing;

/// <summary>A fake of a service that takes releases, after the protocol in its documentation.</summary>
public abstract class FakeService : IDisposable
{
    public const string Token = "hunter2-token";
    private readonly Lock gate = new();

    protected FakeService(params string[] names) => Server = new(Serve, names);

    public WebServer Server { get; }

    /// <summary>Gets the request, and the means to answer it honestly.</summary>
    public Func<WebRequest, Func<Reply>, Reply> Fault { get; set; }

    /// <summary>Each upload that was kept, in order.</summary>
    public List<(string Name, byte[] Bytes)> Uploads { get; } = [];

    public virtual List<JsonObject> Releases { get; } = [];

    /// <summary>For a forge: the commit of each tag that is pushed.</summary>
    public Dictionary<string, string> Tags { get; } = [];

    /// <summary>For a forge: false if no commit is pushed.</summary>
    public bool HasCommits { get; set; } = true;

    /// <summary>The files that the public can get, by name.</summary>
    public abstract IEnumerable<(string Name, byte[] Bytes)> Published { get; }

    public IEnumerable<WebRequest> Writes =>
        Server.Requests.Where(request => request.Method is not ("GET" or "HEAD" or "OPTIONS"));

    public virtual void Reset()
    {
        Uploads.Clear();
        Releases.Clear();
        Server.Requests.Clear();
    }

    public void Dispose()
    {
        Server.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Reply Json(int status, JsonNode json) =>
        new(status, Encoding.UTF8.GetBytes(json.ToJsonString()), "Content-Type: application/json\r\n");

    protected static Reply Refusal(int status, string message) =>
        Json(status, new JsonObject { ["message"] = message });

    protected static string Query(WebRequest request, string name) =>
        HttpUtility.ParseQueryString(request.Target.Split('?').ElementAtOrDefault(1) ?? "")[name];

    /// <summary>Ten to a page, however many were asked for.</summary>
    protected static Reply Page(WebRequest request, IEnumerable<JsonNode> items) =>
        Json(
            200,
            new JsonArray([
                .. items
                    .Skip(10 * (int.Parse(Query(request, "page") ?? "1") - 1))
                    .Take(10)
                    .Select(item => item.DeepClone()),
            ])
        );

    /// <summary>The file in one field of a multipart form.</summary>
    protected static (string Name, byte[] Bytes) FormFile(WebRequest request, string field)
    {
        var boundary = request["Content-Type"].Split("boundary=")[1].Trim('"');
        var part = Encoding
            .Latin1.GetString(request.Body)
            .Split($"--{boundary}")
            .Single(each => each.Contains($" name=\"{field}\""))
            .Split("\r\n\r\n", 2);
        return (part[0].Split("filename=\"")[1].Split('"')[0], Encoding.Latin1.GetBytes(part[1][..^2]));
    }

    protected abstract Reply Answer(WebRequest request);

    private Reply Serve(WebRequest request)
    {
        lock (gate)
            return Fault is null ? Answer(request) : Fault(request, () => Answer(request));
    }
}
