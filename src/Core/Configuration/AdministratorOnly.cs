using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using GoShim.Core.Files;

namespace GoShim.Core.Configuration;

/// <summary>An entry of a Windows access list that gives rights to an account, which is named by its SID.</summary>
public sealed record AccessGrant(string Account, int Rights);

/// <summary>
/// The rule for a policy and its folder: the administrator owns it, and nobody else can write it. Each check gives the
/// end of a sentence about the path, or null if the rule holds.
/// </summary>
public static class AdministratorOnly
{
    public const string Administrators = "S-1-5-32-544";
    public const string LocalSystem = "S-1-5-18";

    /// <summary>The group's bits also show whether a POSIX access list lets anyone write.</summary>
    private const int GroupOrAnyoneMayWrite = 0b000_010_010;

    private const int WriteData = 0x2,
        AppendData = 0x4,
        DeleteChild = 0x40,
        Delete = 0x1_0000,
        ChangePermissions = 0x4_0000,
        TakeOwnership = 0x8_0000,
        GenericAll = 0x1000_0000,
        GenericWrite = 0x4000_0000;

    private const int RightsToChange =
        WriteData | AppendData | DeleteChild | Delete | ChangePermissions | TakeOwnership | GenericAll | GenericWrite;

    public static string? BreachOnUnix(FileStatus status)
    {
        if (status.Owner.User != 0)
            return $"belongs to user {status.Owner.User}, and not to root";
        return (status.Mode & GroupOrAnyoneMayWrite) == 0 ? null : "can be written by users other than root";
    }

    public static string? BreachOnWindows(string? owner, IEnumerable<AccessGrant> grants)
    {
        if (!IsAdministrator(owner))
            return $"belongs to {owner ?? "nobody"}, and not to Administrators or SYSTEM";
        var writer = grants.FirstOrDefault(grant =>
            !IsAdministrator(grant.Account) && (grant.Rights & RightsToChange) != 0
        );
        return writer is null ? null : $"can be written by {writer.Account}";
    }

    [SupportedOSPlatform("windows")]
    internal static string? BreachOnWindows(string path)
    {
        const AccessControlSections Sections = AccessControlSections.Owner | AccessControlSections.Access;
        FileSystemSecurity security;
        try
        {
            security = Directory.Exists(path)
                ? new DirectorySecurity(path, Sections)
                : new FileSecurity(path, Sections);
        }
        catch (Exception error) when (GoShimException.IsFileError(error) || error is InvalidOperationException)
        {
            return "has an owner that cannot be looked up";
        }
        var grants = security
            .GetAccessRules(includeExplicit: true, includeInherited: true, typeof(SecurityIdentifier))
            .Cast<FileSystemAccessRule>()
            .Where(rule => rule.AccessControlType == AccessControlType.Allow)
            .Where(rule => !rule.PropagationFlags.HasFlag(PropagationFlags.InheritOnly))
            .Select(rule => new AccessGrant(rule.IdentityReference.Value, (int)rule.FileSystemRights));
        return BreachOnWindows(security.GetOwner(typeof(SecurityIdentifier))?.Value, grants);
    }

    private static bool IsAdministrator(string? account) => account is Administrators or LocalSystem;
}
