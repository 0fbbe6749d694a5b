using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Locking;

/// <summary>
/// The working folder's lock, for commands that name a release and so do not depend on the folder being in order.
/// </summary>
public sealed class FolderLock(Selector selector, Surroundings surroundings)
{
    /// <returns>Null unless it happens to hold this release.</returns>
    public LockFile? Holding(Release release)
    {
        try
        {
            if (selector.SelectByFiles() is not { } choice || LockChecks.PathFor(choice) is not { } path)
                return null;
            var file = LockFile.Read(path, surroundings);
            return file?.Release == release ? file : null;
        }
        catch (GoShimException)
        {
            return null;
        }
    }
}
