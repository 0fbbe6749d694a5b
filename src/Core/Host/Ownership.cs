namespace GoShim.Core.Host;

/// <summary>The user and group that a file belongs to.</summary>
public readonly record struct Owner(uint User, uint Group);

/// <summary>
/// Under sudo, root may work in a user's home. Whatever it makes there is handed to the owner of the folder around it,
/// at once and not at the end, so that not even a killed run leaves something that the user cannot change.
/// </summary>
public static class Ownership
{
    /// <summary>The number of the user that goshim runs as, on Unix.</summary>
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

    /// <summary>For something that was just made.</summary>
    public static void HandOver(string path) => HandOver(path, HeirIn(Path.GetDirectoryName(Path.GetFullPath(path))!));

    /// <summary>A file system that has no owners, or will not change them, is left as it is.</summary>
    public static void HandOver(string path, Owner? heir)
    {
        if (heir is { } owner)
            _ = Libc.ChangeOwner(NativeText.Encode(path), owner.User, owner.Group);
    }

    /// <summary>For a tree that another program made.</summary>
    public static void HandOverTree(string folder)
    {
        if (HeirIn(Path.GetDirectoryName(folder)!) is not { } heir)
            return;
        var everything = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = FileAttributes.ReparsePoint,
        };
        foreach (var path in Directory.EnumerateFileSystemEntries(folder, "*", everything))
            HandOver(path, heir);
    }

    /// <returns>Null unless this is root, and the folder is another user's.</returns>
    public static Owner? HeirIn(string folder) => IsRoot && OwnerOf(folder) is { User: not 0 } owner ? owner : null;

    private static Owner? OwnerOf(string path) => FileStatus.Behind(path)?.Owner;
}
