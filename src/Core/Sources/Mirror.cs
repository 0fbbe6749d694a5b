using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>An untrusted copy of the download page's archives. The hash comes from the lock or the origin.</summary>
public sealed class Mirror(Address address, Origin origin) : ISource
{
    public const string Name = "mirror";

    public Address Address => address;

    public PublishedForm Form => PublishedForm.Archive;

    public IReadOnlyList<Release> Releases(Request? request, Platform? platform) => origin.Releases(request, platform);

    public void Serve(Wanted wanted, Action<Offer> use) => use(OfferFor(wanted));

    private Offer OfferFor(Wanted wanted)
    {
        // With a locked hash the origin need not be reachable.
        if (wanted.Known is { Sha256: { } locked } known)
        {
            var fileName = wanted.Platform.ArchiveName(wanted.Release.Version);
            return new(Name, address.Join(fileName), known.Place) { Sha256 = locked };
        }
        var original = origin.OfferFor(wanted);
        return original with { Source = Name, Location = address.Join(original.Location.FileName) };
    }
}
