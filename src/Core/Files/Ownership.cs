namespace GoShim.Core.Files;

/// <summary>The user and group that a file belongs to.</summary>
public readonly record struct Owner(uint User, uint Group);

/// <summary>
/// Under sudo, root may write in another user's home. Each file or folder that root creates there is given to the owner
/// of its parent folder. This happens immediately, not at the end, so that even a killed run leaves nothing that the
/// user cannot change.
/// </summary>
public static class Ownership
{
    /// <summary>The effective user ID of this process. Unix only.</summary>
    public static uint User => Libc.EffectiveUser();

    private static bool IsRoot => !OperatingSystem.IsWindows() && User == 0;

    /// <summary>Makes the folder and any above it that are missing.</summary>
    /// <returns>The folder.</returns>
    public static string CreateFolder(string path)
    {
        if (Directory.Exists(path))
            return path;
        if (IsRoot && Path.GetDirectoryName(Path.GetFullPath(path)) is { } parent)
            CreateFolder(parent);
        Directory.CreateDirectory(path);
        HandOver(path);
        return path;
    }

    /// <summary>When running as root, gives a newly created file or folder to the owner of its parent folder.</summary>
    public static void HandOver(string path) => HandOver(path, HeirIn(Path.GetDirectoryName(Path.GetFullPath(path))!));

    /// <summary>
    /// Changes the path's owner, unless <paramref name="heir"/> is null. A failure is ignored, because some file
    /// systems have no owners or refuse to change them.
    /// </summary>
    public static void HandOver(string path, Owner? heir)
    {
        if (heir is { } owner)
            _ = Libc.ChangeOwner(NativeText.Encode(path), owner.User, owner.Group);
    }

    /// <summary>
    /// When running as root, gives everything inside a folder that another program filled to the owner of the folder's
    /// parent.
    /// </summary>
    public static void HandOverTree(string folder)
    {
        if (HeirIn(Path.GetDirectoryName(folder)!) is not { } heir)
            return;
        foreach (var entry in FileTree.Entries(folder).Where(entry => !entry.IsLink))
            HandOver(entry.Path, heir);
    }

    /// <returns>
    /// The folder's owner, if this process runs as root and the folder belongs to another user. Otherwise null.
    /// </returns>
    public static Owner? HeirIn(string folder) =>
        IsRoot && FileStatus.Behind(folder)?.Owner is { User: not 0 } owner ? owner : null;
}
