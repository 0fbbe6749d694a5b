using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;
using Microsoft.Win32;

namespace GoShim.Updater.Setup;

/// <summary>
/// The user's PATH in the registry. The value is read unexpanded and written back with the same registry type, so
/// %VARIABLES% are preserved and nothing is truncated.
/// </summary>
[SupportedOSPlatform("windows")]
public sealed partial class WindowsUserPath(Home home, StateFile state, TrackedEnvironment environment) : IUserPath
{
    private const string KeyName = "Environment",
        ValueName = "Path",
        Place = @"HKCU\Environment",
        Created = "created";

    public List<string> Add()
    {
        using var key = Registry.CurrentUser.CreateSubKey(KeyName);
        var before = Read(key);
        if (state.Get(StateTable.Setup, Place) is null)
            state.Set(StateTable.Setup, Place, before is null ? Created : "edited");
        var needsHome = !home.IsDefault(environment) && key.GetValue(Home.Variable) as string != home.Root;
        if (needsHome)
        {
            state.Set(StateTable.Setup, Home.Variable, Created);
            key.SetValue(Home.Variable, home.Root);
        }
        return Write(key, before, string.Join(';', Others(before).Prepend(home.Bin)), needsHome);
    }

    public RemovalPlan PlanRemoval() =>
        new(ToRestore: state.Get(StateTable.Setup, Place) is null ? [] : [Place], ToRemove: []);

    public RemovalPlan Remove()
    {
        if (state.Get(StateTable.Setup, Place) is not { } how)
            return new(ToRestore: [], ToRemove: []);
        using var key = Registry.CurrentUser.CreateSubKey(KeyName);
        var ownsHome = state.Get(StateTable.Setup, Home.Variable) is not null;
        if (ownsHome)
            key.DeleteValue(Home.Variable, throwOnMissingValue: false);
        var before = Read(key);
        var rest = string.Join(';', Others(before));
        var wasAbsent = how == Created || before is null;
        var restored = Write(key, before, rest == "" && wasAbsent ? null : rest, ownsHome);
        return new(restored, ToRemove: []);
    }

    /// <summary>Windows puts the system's PATH before the user's, and Go's own installer adds itself there.</summary>
    public string? GoAhead()
    {
        using var key = Registry.LocalMachine.OpenSubKey(
            @"SYSTEM\CurrentControlSet\Control\Session Manager\Environment"
        );
        var first = Command.FindOnPath("go", key?.GetValue(ValueName) as string).FirstOrDefault();
        return first is not null && !ShimIdentity.IsShim(first) ? first : null;
    }

    private static string? Read(RegistryKey key) =>
        key.GetValue(ValueName, null, RegistryValueOptions.DoNotExpandEnvironmentNames) as string;

    private IEnumerable<string> Others(string? path) =>
        string.IsNullOrEmpty(path) ? [] : path.Split(';').Where(entry => !Paths.Same(entry.TrimEnd('\\'), home.Bin));

    private static List<string> Write(RegistryKey key, string? before, string? after, bool changedAlready)
    {
        if (after == before && !changedAlready)
            return [];
        if (after is null)
            key.DeleteValue(ValueName, throwOnMissingValue: false);
        else
            key.SetValue(
                ValueName,
                after,
                before is null ? RegistryValueKind.ExpandString : key.GetValueKind(ValueName)
            );

        // Broadcast the change, so that Explorer gives the new PATH to the terminals that it starts.
        const int EveryWindow = 0xFFFF,
            SettingChanged = 0x1A,
            SkipHungWindows = 2,
            Milliseconds = 2000;
        SendMessageTimeoutW(EveryWindow, SettingChanged, 0, KeyName, SkipHungWindows, Milliseconds, 0);
        return [Place];
    }

    [LibraryImport("user32.dll", StringMarshalling = StringMarshalling.Utf16)]
    private static partial nint SendMessageTimeoutW(
        nint window,
        uint message,
        nint first,
        string second,
        uint flags,
        uint timeout,
        nint result
    );
}
