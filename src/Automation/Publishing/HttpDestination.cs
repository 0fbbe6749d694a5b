using GoShim.Core.Configuration;
using GoShim.Core.Network;

namespace GoShim.Automation.Publishing;

/// <summary>Any server that takes a PUT. Many overwrite silently, so each file is fetched and compared first.</summary>
internal sealed class HttpDestination(DestinationSettings settings, ServiceClient client) : IDestination
{
    public List<Shipment> Plan(ProductRelease release)
    {
        var key = settings.Required("url", "https://HOST/app/${version}/${file}");
        var template = TextTemplate.Of(key)!.WithoutGoTemplates();
        if (!template.Text.Contains("${file}", StringComparison.Ordinal))
            throw key.Error("`url` has no ${file}, so every file would go to one place", "end it with /${file}");
        Address AddressOf(ReleaseFile file) =>
            Address.Parse(release.Values.With("file", file.Escaped).Expand(template));

        var first = AddressOf(release.Files[0]);
        var bearer = settings.NamedToken(ForgeTokens.OfAnyForge($"{first}", settings));
        var token = bearer is null ? null : new Header("Authorization", $"Bearer {bearer}");
        var api = new Api(client, first, token, "check `url`, and give a login through `token-env` or .netrc");
        api.RequireLoginIsTaken(first);
        return [.. release.Files.Select(file => ShipmentOf(file, AddressOf(file), api))];
    }

    private static Shipment ShipmentOf(ReleaseFile file, Address address, Api api)
    {
        if (api.HashOf(address) is { } hash)
            return hash == file.Sha256
                ? new(file.Name, $"{address}", Send: null)
                : throw IDestination.OtherBytes(file.Name, $"{address}");
        // A server that supports these headers refuses a damaged upload, and an upload that lost a race with another.
        Header[] guards = [new("X-Checksum-Sha256", file.Sha256), new("If-None-Match", "*")];
        return new(file.Name, $"{address}", () => api.Send(HttpMethod.Put, address, new Upload(file.Path), guards));
    }
}
