using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Core.Configuration;
using GoShim.Core.Text;

namespace GoShim.Core.Network;

/// <summary>A file to send. It is streamed, and never held in memory.</summary>
/// <param name="FormField">
/// The multipart form field that holds the file. Null sends the file as the whole request body.
/// </param>
public sealed record Upload(string Path, string? FormField = null);

/// <summary>One call of a service's API.</summary>
public sealed record ServiceRequest(HttpMethod Method, Address Address)
{
    /// <summary>
    /// The header that holds a token. It is sent only to the host of <see cref="Address"/>. If it is null, .netrc or
    /// GOAUTH may supply a login.
    /// </summary>
    public Header? Token { get; init; }

    public IReadOnlyList<Header> Headers { get; init; } = [];
    public JsonNode? Json { get; init; }
    public Upload? Upload { get; init; }
}

/// <summary>A service's response.</summary>
/// <param name="Body">Empty for a download that was only hashed.</param>
public sealed record ServiceAnswer(int Status, byte[] Body)
{
    public bool IsSuccess => Status is >= 200 and < 300;

    public bool IsAbsent => Status is 404 or 410;

    /// <summary>The hash of a download.</summary>
    public string? Sha256 { get; init; }

    /// <summary>Undefined if the body is not JSON.</summary>
    public JsonElement Json
    {
        get
        {
            using var document = JsonReading.TryParse(Body, JsonValueKind.Object)
                ?? JsonReading.TryParse(Body, JsonValueKind.Array);
            return document?.RootElement.Clone() ?? default;
        }
    }
}
