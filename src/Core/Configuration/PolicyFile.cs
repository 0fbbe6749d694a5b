using System.Runtime.Versioning;
using GoShim.Core.Files;
using GoShim.Core.Text;

namespace GoShim.Core.Configuration;

/// <summary>
/// An administrator's policy.toml. It has the keys of config.toml, and outranks the user's settings. One that another
/// user could have written is not even parsed, so that user cannot stop `go` with a mistake in it.
/// </summary>
public sealed class PolicyFile(TrackedEnvironment environment, IReporter reporter)
{
    private const string Name = "policy.toml";
    private const string AllUsers = "S-1-5-32-545";

    public string Path => field ??= System.IO.Path.Join(Folder, Name);

    /// <summary>Set by <see cref="Read"/> if the policy is ignored: why, and the fix.</summary>
    public GoShimException? Distrust { get; private set; }

    private string Folder =>
        OperatingSystem.IsWindows()
            ? System.IO.Path.Join(environment.Variable("ProgramData") ?? @"C:\ProgramData", "goshim")
            : "/etc/goshim";

    private string CommandToSecure =>
        OperatingSystem.IsWindows()
            ? $"`icacls \"{Folder}\" /setowner *{AdministratorOnly.Administrators} /T`, "
                + $"`icacls \"{Folder}\" /reset /T` and `icacls \"{Folder}\" /inheritance:r /grant:r "
                + $"\"*{AdministratorOnly.Administrators}:(OI)(CI)F\" \"*{AllUsers}:(OI)(CI)RX\"`"
            : $"`sudo chown root {Folder} {Path} && sudo chmod go-w {Folder} {Path}`";

    /// <summary>The values that the policy sets, by key. There are none if there is no policy.</summary>
    /// <param name="problems">If given, it receives the errors.</param>
    public Dictionary<string, SettingValue> Read(List<GoShimException>? problems = null) =>
        SettingsToml.Read(Parse, SettingSource.Policy, problems);

    private TomlValue? Parse()
    {
        try
        {
            if (!Exists())
                return null;
            if ((OperatingSystem.IsWindows() ? BreachOnWindows() : BreachOnUnix()) is { } breach)
            {
                Ignore(breach);
                return null;
            }
            var bytes = TrackedEnvironment.ReadFile(Path, Limits.SmallFile)
                ?? throw new GoShimException($"cannot read {Path}: it is not a regular file");
            return SettingsToml.Parse(bytes, Path, reporter);
        }
        catch (GoShimException problem) when (problem is not NewerFormatException)
        {
            problem.Hint = $"ask your administrator to correct {Path}, and to let everyone read it";
            throw;
        }
    }

    /// <summary>On Unix, true also if the file cannot be looked at. A new file changes its folder's status.</summary>
    private bool Exists()
    {
        if (OperatingSystem.IsWindows())
            return File.Exists(Path);
        return environment.StatusOf(Folder) is not null
            && (FileStatus.Of(Path) is not null || !FileReader.IsAbsent(Path));
    }

    /// <returns>Null if only the administrator can have written the policy; else why another user can have.</returns>
    private string? BreachOnUnix()
    {
        if (environment.StatusOf(Folder) is { } folder && AdministratorOnly.BreachOnUnix(folder) is { } ofFolder)
            return $"its folder {ofFolder}";
        if (environment.StatusOf(Path) is { } file && AdministratorOnly.BreachOnUnix(file) is { } ofFile)
            return $"it {ofFile}";
        return OpenFolderBehindLink() is { } target ? $"it leads into {target}, which is not root's alone" : null;
    }

    /// <summary>In a sticky folder, such as /nix/store, other users cannot replace root's file.</summary>
    private string? OpenFolderBehindLink()
    {
        const int Sticky = 0b1_000_000_000;
        var target = System.IO.Path.GetDirectoryName(FileReader.RealPath(Path));
        if (target is null || target == Folder || environment.StatusOf(target) is not { } status)
            return null;
        var isRootsSticky = status.Owner.User == 0 && (status.Mode & Sticky) != 0;
        return isRootsSticky || AdministratorOnly.BreachOnUnix(status) is null ? null : target;
    }

    [SupportedOSPlatform("windows")]
    private string? BreachOnWindows()
    {
        if (AdministratorOnly.BreachOnWindows(Folder) is { } ofFolder)
            return $"its folder {ofFolder}";
        return AdministratorOnly.BreachOnWindows(Path) is { } ofFile ? $"it {ofFile}" : null;
    }

    private void Ignore(string breach)
    {
        Distrust = new(
            $"the policy {Path} is ignored, because {breach}",
            $"if the administrator wrote what is in it, they can run {CommandToSecure}; otherwise delete it"
        );
        reporter.Warn(Distrust.Message, Distrust.Hint);
    }
}
