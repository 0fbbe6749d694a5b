using GoShim.Core.Configuration;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>The `default` setting's release, and the one in force here, which GOTOOLCHAIN may have changed.</summary>
public sealed class DefaultReleases(Locator locator, Selector selector, Settings settings)
{
    internal IEnumerable<Release> All()
    {
        Request[] requests = [Request.TryParse(settings[Setting.DefaultRequest].Text)!, selector.Default().Request];
        return requests.Select(request => locator.Find(request)?.Release).OfType<Release>();
    }
}
