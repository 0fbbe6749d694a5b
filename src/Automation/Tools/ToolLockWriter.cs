using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Locking;

namespace GoShim.Automation.Tools;

/// <summary>Gives a lock the hashes of exactly the tools that the file beside it has.</summary>
public sealed class ToolLockWriter(ToolLocks modules, PrebuiltTools prebuilt, IReporter reporter)
{
    internal LockFile Fill(ProjectDocument document, LockFile file, bool refetch)
    {
        var withModules = modules.WithHashesOf(ToolSpec.ModuleToolsOf(document, reporter), file);
        return prebuilt.WithHashesOf(ToolSpec.PrebuiltToolsOf(document, reporter), withModules, refetch);
    }
}
