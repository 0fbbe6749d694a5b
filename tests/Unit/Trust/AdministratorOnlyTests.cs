using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Tests.Trust;

public sealed class AdministratorOnlyTests
{
    private const string Administrators = "S-1-5-32-544",
        LocalSystem = "S-1-5-18",
        Users = "S-1-5-32-545",
        Someone = "S-1-5-21-1-2-3-1001";

    private const int FullControl = 0x1F01FF,
        ReadAndExecute = 0x1200A9;

    [Theory]
    [InlineData(0, 0, "644", true)]
    [InlineData(0, 50, "755", true)]
    [InlineData(0, 0, "444", true)]
    [InlineData(0, 0, "664", false)]
    [InlineData(0, 0, "646", false)]
    [InlineData(0, 0, "1777", false)]
    [InlineData(1000, 0, "444", false)]
    public void On_Unix_root_owns_it_and_nobody_else_writes_it(uint user, uint group, string mode, bool holds)
    {
        var status = new FileStatus(default, Size: 0, Convert.ToInt32(mode, 8), new(user, group));
        Assert.Equal(holds, AdministratorOnly.BreachOnUnix(status) is null);
    }

    [Theory]
    [InlineData(Administrators, ReadAndExecute, true)]
    [InlineData(LocalSystem, ReadAndExecute, true)]
    [InlineData(Someone, ReadAndExecute, false)]
    [InlineData(null, ReadAndExecute, false)]
    [InlineData(Administrators, 0x116, false)] // What every user inherits in a new folder of ProgramData
    [InlineData(Administrators, 0x40, false)] // Delete a file in the folder
    [InlineData(Administrators, 0x40000, false)] // Change the permissions
    [InlineData(Administrators, 0x40000000, false)] // Generic write
    public void On_Windows_an_administrator_owns_it_and_users_only_read_it(string owner, int rightsOfUsers, bool holds)
    {
        AccessGrant[] grants =
        [
            new(Administrators, FullControl),
            new(LocalSystem, FullControl),
            new(Users, rightsOfUsers),
        ];
        Assert.Equal(holds, AdministratorOnly.BreachOnWindows(owner, grants) is null);
    }
}
