using GoShim.Core.Files;
using GoShim.Core.Text;

namespace GoShim.Core.Configuration;

/// <summary>An administrator's policy.toml. It has the keys of config.toml, and outranks the user's settings.</summary>
public sealed class PolicyFile(TrackedEnvironment environment, IReporter reporter)
{
    private const string Name = "policy.toml";
    private const int GroupMayWrite = 0b000_010_000;
    private const int AnyoneMayWrite = 0b000_000_010;

    public string Path => field ??= System.IO.Path.Join(Folder, Name);

    private string Folder =>
        OperatingSystem.IsWindows()
            ? System.IO.Path.Join(environment.Variable("ProgramData") ?? @"C:\ProgramData", "goshim")
            : "/etc/goshim";

    /// <summary>The values that the policy sets, by key. There are none if there is no policy.</summary>
    /// <param name="problems">If given, it receives the errors, and what would otherwise be a warning.</param>
    public Dictionary<string, SettingValue> Read(List<GoShimException>? problems = null)
    {
        TomlValue? root = null;
        var values = SettingsToml.Read(() => root = Parse(), SettingSource.Policy, problems);
        if (root is null || WritableByOthers() is not { } problem)
            return values;
        if (problems is null)
            reporter.Warn(problem.Message, problem.Hint);
        else
            problems.Add(problem);
        return values;
    }

    private static bool OthersMayWrite(string path)
    {
        if (OperatingSystem.IsWindows())
            return !Environment.IsPrivilegedProcess && CanWriteOnWindows(path);
        if (FileStatus.Behind(path) is not { } status)
            return false;
        var isOpenToGroup = (status.Mode & GroupMayWrite) != 0 && status.Owner.Group != 0;
        return status.Owner.User != 0 || isOpenToGroup || (status.Mode & AnyoneMayWrite) != 0;
    }

    /// <summary>
    /// Only the file is tried, because every user may add files to a folder of ProgramData, and may not replace them.
    /// </summary>
    private static bool CanWriteOnWindows(string path) =>
        File.Exists(path)
        && FileMoves.Try(() => File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose());

    private TomlValue? Parse()
    {
        try
        {
            return environment.ReadByStatus(Path, Limits.SmallFile) is { } bytes
                ? SettingsToml.Parse(bytes, Path, reporter)
                : null;
        }
        catch (GoShimException problem) when (problem is not NewerFormatException)
        {
            problem.Hint = $"ask your administrator to correct {Path}, and to let everyone read it";
            throw;
        }
    }

    private GoShimException? WritableByOthers() =>
        new[] { Path, Folder }.FirstOrDefault(OthersMayWrite) is { } path
            ? new(
                $"a user other than the administrator can write {path}, and so change the policy",
                OperatingSystem.IsWindows()
                    ? "ask your administrator to give other users read access only"
                    : $"run `sudo chown root {path} && sudo chmod go-w {path}`"
            )
            : null;
}
